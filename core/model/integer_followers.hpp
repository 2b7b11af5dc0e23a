#pragma once

#include "core/model/game.hpp"

// Followers with integer variables; docs/integer-followers.md has their limits, with the reasons.

namespace nasp {

bool has_integers(const Player& player, const Follower& follower);

/// The first follower with an integer variable, or null. The player may be a working one.
const Follower* integer_follower(const Player& player);

/// The largest number of which all values are whole multiples, but for rounding error. It is 0 if that would
/// be lost beside the largest, or if a value is 0.
double common_step(std::span<const double> values);

/// Why a follower with integer variables cannot have this objective or constraint, and what to write instead.
/// It is empty if it can.
std::string objective_fault(const Player& player, const Follower& follower);
std::string constraint_fault(const Player& player, const Follower& follower, const Constraint& constraint);

/// Lists the independent parts of followers that have integer variables in Player::integer_parts, and gives
/// those variables to the leader, with the constraints on them alone. The followers keep their continuous
/// variables, which are optimal in each strategy too. So the player's strategies are those of its KKT system
/// at which each part is optimal.
void set_integer_parts_apart(Player& player);

}  // namespace nasp
