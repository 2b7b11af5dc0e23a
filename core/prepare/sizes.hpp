#pragma once

#include "core/prepare/outline.hpp"

namespace nasp {

/// An estimate of how large each variable and price is.
///
/// Each bound votes for a size, and so does each row: that at which the variable balances the row's other
/// terms. The median vote wins, so a loose bound does not mislead. A change of units changes the estimate
/// alike.
std::vector<double> sizes_of(const Outline& outline);

/// The sizes that bounds, rows and markets tell without the help of costs, and 0 where they tell none.
std::vector<double> sizes_by_rows(const Outline& outline);

/// Of an even number of votes, the lower middle one: in too large a unit, values would pass for noise.
double median_vote(std::span<double> votes);

}  // namespace nasp
