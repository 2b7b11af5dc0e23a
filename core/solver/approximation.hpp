#pragma once

#include "core/solver/deviations.hpp"

namespace nasp {

/// The inner-approximation loop, on the run's state: an equilibrium of the game, or a proof that it has none.
Finding approximate(Run& run);

/// The same for a subgame, on hulls of its own.
Finding approximate(const Run& run, const Subgame& subgame, Approximation& hulls);

/// Notes a round of the step in progress, and keeps its mixture if no earlier one had less regret.
void record_round(Run& run, const Mixture& mixture, const Deviations& deviations);

}  // namespace nasp
