#pragma once

#include "core/hull/block.hpp"
#include "core/restricted/coupling.hpp"

namespace nasp {

/// What equilibria are ranked by: function + welfare * (the sum of the players' own costs), the less the
/// better.
struct Criterion {
  Profile function;
  bool welfare = false;
};

/// The equilibria of any convexified game, as an LP with complementarity pairs: the optimality conditions of
/// each player's LP over its blocks, and market clearing.
class GameLcp {
 public:
  /// The arguments must outlive the LCP, and the players' variables must not be pooled. With a positive
  /// `least_weight`, each block has at least that weight or is not used.
  GameLcp(const Game& game, const std::vector<Block>& blocks, double least_weight = 0);

  [[nodiscard]] const Lpcc& problem() const { return problem_; }

  [[nodiscard]] std::vector<double> cost(const Criterion& criterion) const;
  /// The duality gap of a price-coupled game. It is linear, and where it is least all pairs hold.
  [[nodiscard]] std::vector<double> duality_gap(const Coupling& coupling) const;
  [[nodiscard]] Mixture mixture(std::span<const double> columns) const;

  /// Adds rows that hold at every equilibrium, and bound the players' costs from below. They exist when all
  /// blocks are points and there are no markets.
  void bound_costs();

 private:
  void add_couplings();
  void add_mixing();
  void add_optimality(const Block& block, Placement place);

  const Game& game_;
  const std::vector<Block>& blocks_;
  Lpcc problem_;
  std::vector<Placement> placements_;
  std::vector<double> scales_;  ///< The unit of each player's costs.
  std::vector<int> values_;     ///< The column of each player's least cost.
  std::vector<int> prices_;
  /// For each player and variable, a column for its mean and one for the part of its cost that varies; or -1.
  std::vector<std::vector<int>> means_;
  std::vector<std::vector<int>> costs_;
};

}  // namespace nasp
