#pragma once

#include "core/contest/contest.hpp"
#include "core/equilibrium/state.hpp"

// A contest in which each leader has only a few strategies.

namespace nasp {

/// Each leader's expected cost, which is infinite if some combination is not feasible.
std::vector<double> expected_costs(Contest& contest, const Strategies& strategies);

/// The same for one leader, were it to play each of some pure strategies.
std::vector<double> costs_of(Contest& contest, Strategies strategies, int leader,
                             std::span<const SupportPoint> points);
inline double cost_of(Contest& contest, Strategies strategies, int leader,
                      const std::vector<double>& values) {
  return costs_of(contest, std::move(strategies), leader, std::array{SupportPoint{1, values}}).front();
}

/// An equilibrium over these points, near their probabilities; see finite_equilibrium(). Some may get none.
Strategies equilibrium_over(Contest& contest, Strategies points, double precision);

/// The supports of an equilibrium over the samples. Combinations are many, so an idle sample joins only once
/// it would gain. Empty if they are too many even so.
Strategies sampled_equilibrium(Contest& contest, const std::vector<std::vector<Sample>>& samples,
                               double precision);

}  // namespace nasp
