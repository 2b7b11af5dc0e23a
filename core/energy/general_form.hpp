#pragma once

#include "core/model/game.hpp"

namespace nasp {

/// A policy game as a general one with the same payoffs, whose market is a common follower. That has a
/// variable for each quantity and a price for each bus, in each hour.
Game general_form(const Game& policy);

}  // namespace nasp
