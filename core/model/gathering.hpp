#pragma once

#include "core/model/game.hpp"

// While a game is built, Commons::whole is one more player, who has only the common followers and the game's
// constraints. A term's index is that of a variable of its own player, or else negative: ~k stands for the
// k-th of a list of guests.

namespace nasp {

/// Whether such a game has a common follower or a shared constraint.
bool shares_anything(const Game& game);

/// Brings such a game into the form that Commons describes.
void gather_commons(Game& game, std::span<const Symbol> guests);

}  // namespace nasp
