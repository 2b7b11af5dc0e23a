#pragma once

#include "core/contest/assessment.hpp"

namespace nasp {

/// Pure strategies near these whose largest regret is as small as the method of Nelder and Mead can make it,
/// or at most `enough`. Its first moves have this size. The leaders must have only continuous variables of
/// their own, with nothing but bounds.
Assessment least_regret(Contest& contest, const Strategies& start, double size, double enough);

}  // namespace nasp
