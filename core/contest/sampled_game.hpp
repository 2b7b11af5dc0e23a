#pragma once

#include "core/contest/contest.hpp"
#include "core/equilibrium/state.hpp"

// A contest in which each leader has only a few strategies.

namespace nasp {

/// Each leader's expected cost, which is infinite if some combination is not feasible.
std::vector<double> expected_costs(Contest& contest, const Strategies& strategies);

/// The same for one leader, were it to play a pure strategy.
double cost_of(Contest& contest, Strategies strategies, int leader, const std::vector<double>& values);

/// An equilibrium over these points, near their probabilities; see finite_equilibrium(). Some may get none.
Strategies equilibrium_over(Contest& contest, Strategies points, double precision);

/// The supports of an equilibrium over the samples. Combinations are many, so an idle sample joins only once
/// it would gain. Empty if they are too many even so.
Strategies sampled_equilibrium(Contest& contest, const std::vector<std::vector<Sample>>& samples,
                               double precision);

}  // namespace nasp
