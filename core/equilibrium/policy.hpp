#pragma once

#include "core/equilibrium/solve.hpp"
#include "core/model/dispatch.hpp"

// Questions about a policy game at strategies of one's own choice. Each leader's strategy has one value a
// point. They throw InputError if the game is no policy game, if a value lies outside its range, or if the
// market cannot clear.

namespace [[gnu::visibility("default")]] nasp {

PolicyOutcome outcome_of(const Game& game, std::span<const Strategy> strategies,
                         const Environment& environment = {});

/// The expected values in each hour, one hour after another.
struct Hourly {
  std::vector<double> quantities;  ///< Of Dispatch::quantities.
  std::vector<double> prices;      ///< Of Dispatch::buses.
};

Hourly hourly_of(const Game& game, std::span<const Strategy> strategies, const Environment& environment = {});

/// From `from` to `to`, the payoff at a distance d from `from` is payoff + slope * d + bend * d^2.
struct PayoffPiece {
  double from = 0;
  double to = 0;
  double payoff = 0;
  double slope = 0;
  double bend = 0;
};

/// A leader's exact expected payoff over its range, against the others' strategies. Its own is ignored.
std::vector<PayoffPiece> payoff_curve(const Game& game, int leader, std::span<const Strategy> strategies,
                                      const Environment& environment = {});

}  // namespace nasp
