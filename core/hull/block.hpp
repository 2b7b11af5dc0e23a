#pragma once

#include "core/equilibrium/state.hpp"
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

/// Writes the costs of the columns of one block after another, given those of each player's primal columns.
void price_blocks(const std::vector<Block>& blocks, const std::vector<std::vector<double>>& primal_costs,
                  std::span<double> cost);

/// The weight and the primal columns that values of the block's columns stand for. Sums within `noise` are 0.
Share share_of(const Block& block, std::span<const double> columns, int primal, double noise);

/// The mixture that `columns` stand for, at prices of 0. They begin with those of one block after another.
/// Its amounts and means have an entry for each variable, of which the first are the primal columns.
Mixture mixture_of(const Game& game, const std::vector<Block>& blocks, std::span<const double> columns);

}  // namespace nasp
