#pragma once

#include "core/lp/answer.hpp"

namespace nasp {

/// Column bounds that every complementary point keeps, and that the relaxation often does not. Where a column
/// is away from its bound its multiplier is 0, so an LP with that multiplier at 0 tells how far it can be.
/// That takes one LP a pair.
std::vector<Interval> implied_bounds(const Lpcc& problem, Context context);

}  // namespace nasp
