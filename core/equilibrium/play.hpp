#pragma once

#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"

namespace nasp {

/// Mixed strategies as explicit pure strategies and their probabilities, with the prices.
struct Play {
  std::vector<Strategy> strategies;
  std::vector<double> prices;
  bool limit = false;

  [[nodiscard]] bool pure() const {
    return std::all_of(strategies.begin(), strategies.end(), [](const Strategy& s) { return s.size() == 1; });
  }
  /// The means; in a limit, without the traces that far points leave in variables that they do not move.
  [[nodiscard]] Profile profile() const;
};

/// What a point of tiny probability adds to the mean of a limit.
std::vector<double> part_in_limit(const SupportPoint& point);

/// Puts the strategies, their objectives and the prices into a result.
void describe(const Game& game, const Play& play, std::span<const double> regrets, Result& result);

}  // namespace nasp
