#pragma once

#include <optional>

#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"

namespace nasp {

/// Gives each player that has a strategy the means of its definitions, from those of its variables.
void add_definitions(const Game& game, Result& result);

/// What is wrong with the definitions that an equilibrium states, if anything. A player may state none.
std::optional<std::string> misstated_definition(const Game& game, const Result& result);

}  // namespace nasp
