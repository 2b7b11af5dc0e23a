#pragma once

#include "core/check/conditions.hpp"

namespace nasp::check {

/// Whether each strategy of a working player is a point of the searched problem, at no higher cost.
///
/// Each column gets a meaning: a variable, the sum of a pool, a multiplier, a sum that a row defines, or a
/// digit. In those terms each bound, row and pair of the problem has to follow from the player's conditions.
bool has_all_strategies(const Player& player, const KktSystem& system, const Problem& problem,
                        const Adviser& advise);

}  // namespace nasp::check
