#pragma once

#include "core/equilibrium/state.hpp"
#include "core/prepare/commons.hpp"

namespace nasp {

/// Puts strategies with their responses, objectives and regrets into a result, in the game's own units.
void describe_commons(const Game& game, const WorkingCommons& working, const Standing& standing,
                      Result& result);

}  // namespace nasp
