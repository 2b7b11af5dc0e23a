#pragma once

#include <span>
#include <vector>

namespace nasp {

using Probabilities = std::vector<std::vector<double>>;

/// An equilibrium of a finite game, up to a regret of about `precision`. `costs` has those of all players for
/// each combination, and the last player's strategy changes fastest.
///
/// Each player's cost gets a logarithmic barrier that draws it to the positive `prior`. The equilibria form a
/// path from the prior as the barrier fades, so the one at its end tends to be near the prior. If the path is
/// lost, its last point is returned.
Probabilities finite_equilibrium(const std::vector<std::vector<double>>& costs, const Probabilities& prior,
                                 double precision);

}  // namespace nasp
