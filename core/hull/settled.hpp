#pragma once

#include "core/hull/block.hpp"

namespace nasp {

/// The primal columns that have one value, other than 0, all over a player's blocks.
///
/// What they cost is the same in all its strategies. A program over the blocks leaves that out, or a large
/// sum that no choice changes would hide the differences between the choices.
class Settled {
 public:
  Settled(const std::vector<Block>& blocks, int players);

  /// Sets the costs of a player's settled columns to 0.
  void clear(int player, std::span<double> cost) const;
  /// What the settled columns cost more in `mean` than in the blocks, which need not hold it.
  [[nodiscard]] double extra_cost(int player, std::span<const double> cost,
                                  std::span<const double> mean) const;
  /// The game without the costs of settled variables, which must not be pooled.
  [[nodiscard]] Game cleared(Game game) const;

 private:
  std::vector<std::vector<Term>> values_;
};

}  // namespace nasp
