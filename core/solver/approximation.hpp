#pragma once

#include "core/solver/deviations.hpp"

namespace nasp {

/// The inner-approximation loop, on the run's state: an equilibrium of the game, or a proof that it has none.
Finding approximate(Run& run);

/// The same for `variant`, a game that differs in its costs alone, from a copy of the run's hulls.
Finding approximate_variant(Run& run, const Game& variant);

/// Notes a round in the state, and keeps its mixture if no earlier one had less regret.
void record_round(Run& run, const Mixture& mixture, const Deviations& deviations);

}  // namespace nasp
