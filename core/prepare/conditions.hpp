#pragma once

#include "core/check/reactions.hpp"
#include "core/model/game.hpp"
#include "core/model/system.hpp"

namespace nasp {

/// Following a response pays from this many pairs on.
inline constexpr int least_followed = 16;

/// Searched::conditions for all followers.
std::vector<int> conditions_of(const Player& player, const KktSystem& system, const Polyhedron& lp);

/// Sets Searched::conditions, for the followers who are large and see at most one continuous column.
void match_conditions(const Player& player, const KktSystem& system, Searched& problem);

/// Groups the columns that have a condition. The weights make their effects on each other alike in size.
std::vector<check::Reaction> reactions_in(const Searched& problem);

}  // namespace nasp
