#pragma once

#include "core/contest/assessment.hpp"

namespace nasp {

/// The loops that look for an equilibrium of a contest. Each call is one round, and returns false if it
/// was the last. An equilibrium becomes the state's `found`, without its responses.
class Rounds {
 public:
  /// One of these plays so many rounds, which make a step of the solve.
  static constexpr int in_step = 10;

  /// Strategies will do if no leader gains more than this share of its stake. The arguments must outlive
  /// this.
  Rounds(Contest& contest, Rivalry& state, double tolerance)
      : contest_(contest), state_(state), tolerance_(tolerance) {}

  /// The leaders respond in turn, each from the last of its samples.
  bool take_turns();
  /// Solves the game over the samples, and adds the best responses to its equilibrium. A response that counts
  /// on winning a tie adds nothing, so with `undercuts` a point beside it takes its place.
  bool mix(bool undercuts);
  /// Looks for pure strategies with less regret than the best so far, which must be pure; see least_regret().
  bool lower_regret();

  /// That of the last round.
  [[nodiscard]] double regret() const { return regret_; }

 private:
  bool ends_with(const Standing& standing, double enough);
  void leap();
  bool add_sample(int leader, const SupportPoint& point);
  bool add_samples(const Assessment& assessed, bool undercuts);
  std::vector<double> beside(const Strategies& strategies, int leader, const std::vector<double>& tie);

  Contest& contest_;
  Rivalry& state_;
  double tolerance_;
  double regret_ = infinity;
  std::vector<std::vector<Sample>> first_samples_;
};

}  // namespace nasp
