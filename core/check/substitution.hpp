#pragma once

#include "core/model/game.hpp"

namespace nasp::check {

/// What a working game has to keep of the game as it was written.
struct Kept {
  bool limits = true;   ///< Without this, it may lack bounds and constraints of leaders.
  bool payoffs = true;  ///< Without this, the leaders' objectives and the markets do not matter.
};

/// Whether a working game is the original with origin + unit * x in the place of each variable and price x,
/// but for rounding error. It may leave out the terms of a variable that can only be 0.
bool is_substituted(const Game& original, const Game& working, const Profile& origins, const Profile& units,
                    Kept kept);

}  // namespace nasp::check
