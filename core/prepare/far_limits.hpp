#pragma once

#include "core/prepare/outline.hpp"

// A far limit is a bound or an inequality that stands for none, as a capacity of 1e12 does. It is a large
// number, and far beyond the sizes that the rest of the game gives its variables.

namespace nasp {

/// The sizes that the game gives without its large limits and tiny constants, and 0 where it gives none.
std::vector<double> ordinary_sizes(Outline outline);

/// As sizes_of(), but tiny constants do not outvote the other numbers. It clears them in the outline.
std::vector<double> screened_sizes(Outline& outline);

/// For each variable and price, how far from 0 a limit is far. Empty if the game has no far limit. Unless
/// `screens`, only huge ones are.
std::vector<double> far_distances(const Outline& outline, bool screens);

/// Several far limits would outvote the numbers that tell the sizes.
void drop_far_limits(std::span<const double> distances, Outline& outline);

/// Drops those of the leader, which only adds strategies. Those of a follower shape its response, and the
/// digits of an integer need its range, so they stay. False if nothing is dropped.
bool drop_far_limits(std::span<const double> distances, Player& player);

}  // namespace nasp
