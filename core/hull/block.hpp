#pragma once

#include "core/equilibrium/piece.hpp"
#include "core/prepare/kkt.hpp"

// Balas's formulation. Each piece of a hull becomes a cone, its block; the hull holds the sums of one
// member of each cone whose weights add up to 1.

namespace nasp {

struct BlockColumn {
  bool free = false;        ///< Otherwise non-negative.
  double weight = 0;        ///< The probability that a unit of the column carries.
  std::vector<Term> image;  ///< What a unit of it adds to the player's primal columns.
};

struct Block {
  int player = 0;
  Encoding polyhedron;
  std::vector<BlockColumn> columns;
  std::vector<Constraint> rows;  ///< Over the columns, with constants of 0.

  /// Whether the columns are simply points and rays.
  [[nodiscard]] bool is_generated() const {
    return rows.empty() && std::none_of(columns.begin(), columns.end(), [](const auto& c) { return c.free; });
  }
};

Block make_block(const KktSystem& system, const Piece& piece);

/// The cone of (weight, weight * x) over the points x within `bounds`, a non-empty face of the piece.
Block homogenize(const KktSystem& system, const Piece& piece, const Bounds& bounds);

/// An estimate of the memory that a block takes in itself, in an LP, in Clp and in its factors.
double bytes_in_lp(const Block& block);

/// Where a block lies in an LP.
struct Placement {
  int first_column = 0;
  int first_row = 0;
};

/// Appends the block's columns, and returns the first.
int add_columns(const Block& block, Polyhedron& lp);
/// Appends the block's rows, and returns the first.
int add_rows(const Block& block, int first_column, Polyhedron& lp);

/// Adds a pair by which the block has a weight of at least `least` or adds nothing, not even a ray.
/// With a `least` of 1 the strategy is pure.
void require_weight(const Block& block, Placement place, double least, Lpcc& problem);

/// Appends the block's share in an LP's solution, unless it has none.
void collect_share(const Block& block, std::span<const double> columns, int primal,
                   std::vector<Share>& shares);

/// The sum of the shares' amounts.
std::vector<double> mean_of(const std::vector<Share>& shares, int primal);

}  // namespace nasp
