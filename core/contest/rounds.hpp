#pragma once

#include "core/contest/contest.hpp"
#include "core/equilibrium/state.hpp"

namespace nasp {

/// The two loops that look for an equilibrium of a contest. Each call is one round, and returns false if it
/// was the last. An equilibrium becomes the state's `found`, without its responses.
class Rounds {
 public:
  /// A regret of at most `least_gain` ends a loop. The arguments must outlive this.
  Rounds(Contest& contest, Rivalry& state, double least_gain)
      : contest_(contest), state_(state), least_gain_(least_gain) {}

  /// The leaders respond in turn, each from the last of its samples.
  bool take_turns();
  /// Solves the finite game over the samples, and adds the best responses to its equilibrium.
  bool mix();

  /// The least of the last round.
  [[nodiscard]] double regret() const { return regret_; }

 private:
  struct Tested {
    Standing standing;
    std::vector<Optimum> responses;
  };

  Tested test(std::vector<Strategy> strategies);
  Tested polished(Tested rough, bool is_due);
  std::vector<Strategy> finite_play();
  bool add_sample(int leader, const SupportPoint& point);

  Contest& contest_;
  Rivalry& state_;
  double least_gain_;
  double regret_ = infinity;
};

}  // namespace nasp
