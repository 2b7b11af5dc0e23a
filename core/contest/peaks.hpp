#pragma once

#include <optional>

#include "core/contest/contest.hpp"

namespace nasp {

/// Nearby strategies in which each point is at a local optimum of its leader, and all points of a leader cost
/// the same. Newton's method finds them, so they are exact where best responses only come near. Points that
/// climb to one peak become one, and those whose probability runs out are dropped.
///
/// Nothing is returned if it does not converge. Other peaks may be higher.
std::optional<Strategies> at_peaks(Contest& contest, Strategies strategies);

}  // namespace nasp
