#pragma once

#include "core/hull/recombination.hpp"
#include "core/lp/answer.hpp"
#include "core/restricted/coupling.hpp"

namespace nasp {

/// The constraints that each player stays in its hull and that the markets clear.
///
/// Columns and rows of later blocks come later, so a basis carries over when blocks are added.
class ClearingProgram {
 public:
  /// The arguments must outlive the program.
  ClearingProgram(const Game& game, const std::vector<KktSystem>& systems, const std::vector<Block>& blocks,
                  const Recombination* recombination = nullptr);

  /// Row m is market m, in its market_unit(). Columns 2m and 2m + 1 make up for its shortage and surplus, and
  /// are fixed at 0.
  Lpcc& problem() { return problem_; }
  [[nodiscard]] Placement placement(std::size_t block) const { return placements_[block]; }
  /// Leaves excess supply only to markets whose price is 0.
  void require_priced_markets_to_balance(std::span<const double> prices);
  /// Fixes a variable of a pool at 0.
  void forbid_member(Symbol variable) {
    problem_.relaxation.columns[member_columns_[variable.owner][variable.index]] = exactly(0);
  }

  /// The cost of each column, given that of each player's variables. Settled ones are left out.
  [[nodiscard]] std::vector<double> cost(const std::vector<std::vector<double>>& variable_costs) const;
  /// The mixture that these columns stand for, at prices of 0.
  [[nodiscard]] Mixture mixture(std::span<const double> columns) const;

 private:
  const Game& game_;
  const std::vector<KktSystem>& systems_;
  const std::vector<Block>& blocks_;
  const Recombination* recombination_;  ///< The one that the blocks come from, if any.
  Lpcc problem_;
  int first_block_column_ = 0;
  std::vector<Placement> placements_;
  /// For each player and variable: its own column if it is in a pool, and otherwise -1.
  std::vector<std::vector<int>> member_columns_;
};

/// The price-free costs of the players' variables, times the players' weights.
std::vector<std::vector<double>> weighted_costs(const Game& game, const Coupling& coupling);

/// Solves a price-coupled game over the given blocks as one LP, starting from and updating `basis`.
///
/// If the markets cannot clear, the proof of imbalance holds for these blocks only. A proof of arbitrage
/// holds for the whole game, and the mixture is then its ray. `clears` saves phase 1 once it is set.
Finding solve_clearing(const Game& game, const Coupling& coupling, const std::vector<KktSystem>& systems,
                       const std::vector<Block>& blocks, const Recombination* recombination,
                       Precision precision, Basis& basis, bool& clears);

}  // namespace nasp
