#pragma once

#include "core/check/blocks.hpp"
#include "core/hull/block.hpp"

namespace nasp {

/// The pieces of hulls as blocks of the clearing LP, in which the points of a decomposed player mix freely.
///
/// At one value of the link, any point of one part goes with any point of another. So the first point at each
/// value is a column of its own, its *host*. A later one gives a column for each part in which it is new: its
/// difference from the host there. The differences of a part have no more weight than their host.
class Recombination {
 public:
  /// There are blocks for each player whose points may be taken apart, and null for the others. The
  /// arguments must outlive this.
  Recombination(const std::vector<KktSystem>& systems, std::vector<const check::Blocks*> splits);

  /// The block of the next piece, which must outlive this.
  Block add(const Piece& piece);
  /// Over the columns of all blocks so far. Later rows come later.
  [[nodiscard]] const std::vector<Constraint>& rows() const { return rows_; }
  /// The mixture of pure strategies that values of those columns stand for; see mixture_of().
  [[nodiscard]] Mixture mixture(const Game& game, const std::vector<Block>& blocks,
                                std::span<const double> columns) const;

 private:
  struct Variant {
    const Piece* piece = nullptr;
    int block = 0;
    int place = 0;  ///< Among the columns of that block.
    int column = 0;
  };
  struct Variants {
    int row = -1;
    std::vector<Variant> list;
  };
  struct Host {
    const Piece* piece = nullptr;
    int column = 0;
    std::vector<Variants> parts;
  };

  [[nodiscard]] std::vector<Term> difference(const Piece& piece, const Piece& host,
                                             const check::Part& part) const;
  void take_apart(const Host& host, const std::vector<Block>& blocks, std::span<const double> columns,
                  Mixture& mixture) const;

  const std::vector<KktSystem>& systems_;
  std::vector<const check::Blocks*> splits_;
  /// For each player and primal column, what a unit of it adds to totals.
  std::vector<std::vector<std::vector<Term>>> totals_;
  std::vector<Host> hosts_;
  std::vector<Constraint> rows_;
  int blocks_ = 0;
  int columns_ = 0;
};

}  // namespace nasp
