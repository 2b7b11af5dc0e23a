#pragma once

#include "core/lp/branching.hpp"

namespace nasp {

/// Looks for any complementary point with Cbc, each pair a special ordered set, so without a big-M.
/// The point is checked by an LP of our own. Nothing found is no proof that there is none.
std::optional<Solution> find_by_mip(const Lpcc& problem, Context context);

}  // namespace nasp
