#pragma once

#include "core/prepare/kkt.hpp"

namespace nasp {

/// Gives a player's searched problem its integer followers, numbered from `first`. Each sum that a node may
/// limit and that no column or row has yet gets a row without bounds. Throws InputError if a link is endless.
void add_integer_followers(const Player& player, const KktSystem& system, int first, Lpcc& problem);

}  // namespace nasp
