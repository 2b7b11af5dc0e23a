#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// The pure strategies of all players as one problem, in which each player's cost is linear. No hull is
/// listed.
class JointStrategies {
 public:
  /// The game must have no markets. Nothing is returned unless each product of two variables in a leader's
  /// objective has an integer factor and a bounded one.
  static std::optional<JointStrategies> of(const Game& game, const Oracle& oracle);

  /// A pure equilibrium, and with a criterion the best one; or nothing if there is none.
  std::optional<Mixture> find(Run& run, const Criterion* criterion) const;

 private:
  explicit JointStrategies(std::shared_ptr<const Problem> problem) : problem_(std::move(problem)) {}
  [[nodiscard]] Mixture mixture_at(const Run& run, std::span<const double> point) const;

  std::shared_ptr<const Problem> problem_;
};

}  // namespace nasp
