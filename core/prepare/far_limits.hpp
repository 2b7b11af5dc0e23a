#pragma once

#include "core/prepare/outline.hpp"

// A far limit is a bound or an inequality that stands for none, as a capacity of 1e12 does. It is a large
// number, and far beyond the sizes that the rest of the game gives its variables.

namespace nasp {

/// For each variable and price, how far from 0 a limit is far. Empty if the game has no far limit.
std::vector<double> far_distances(const Outline& outline);

/// Several far limits would outvote the numbers that tell the sizes.
void drop_far_limits(std::span<const double> distances, Outline& outline);

/// Drops those of the leader, which only adds strategies. Those of a follower shape its response, and the
/// digits of an integer need its range, so they stay. False if nothing is dropped.
bool drop_far_limits(std::span<const double> distances, Player& player);

}  // namespace nasp
