#pragma once

#include <cstdint>

#include "core/prepare/outline.hpp"

namespace nasp {

/// Who has a say: bounds, rows and markets; costs too; or all, with a guess where those tell no size.
enum class Voters : std::uint8_t { rows, costs, all };

/// An estimate of how large each variable and price is, and 0 where the voters tell none.
///
/// Each bound votes for a size, and so does each row: that at which the variable balances the row's other
/// terms. The median vote wins, so a loose bound does not mislead. A change of units changes the estimate
/// alike.
std::vector<double> sizes_of(const Outline& outline, Voters voters = Voters::all);

/// Of an even number of votes, the lower middle one: in too large a unit, values would pass for noise.
double median_vote(std::span<double> votes);

}  // namespace nasp
