#pragma once

#include "core/select/refinement.hpp"

namespace nasp {

/// Ranks the equilibrium strategies of a price-coupled game without a list of them. An LP's optimum under a
/// small enough change to its costs is the best of its old optima by that change.
class Nudges {
 public:
  /// Strategies are ranked by the means of `function`, which must not all be 0. `first` is an equilibrium.
  Nudges(Run& run, const Mixture& first, const SubgameSolver& solve_subgame, const Profile& function);

  /// The best equilibrium that keeps the cuts, at the first prices. Some equilibrium must keep them, and so
  /// must the hulls. Nothing is returned where costs are so close together that each nudge is too large.
  std::optional<Mixture> best(std::span<const Cut> cuts, Approximation& hulls);

  /// The game under the nudge that has served last.
  [[nodiscard]] const Game& game() const { return nudged_; }
  [[nodiscard]] const Profile& function() const { return function_; }

 private:
  bool is_equilibrium(const Profile& profile);

  Run& run_;
  const Mixture& first_;
  const SubgameSolver& solve_subgame_;
  const Profile& function_;
  Game nudged_;
  std::size_t too_large_ = 0;  ///< How many of the nudges have failed.
};

/// The largest coefficient of a player's variable.
double largest_on_means(const Profile& function);

}  // namespace nasp
