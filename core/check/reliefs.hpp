#pragma once

#include "core/check/region.hpp"
#include "core/model/problem.hpp"

// While the second slack of a pair is positive, a relief is a column that can move towards one of its bounds
// in exchange for that slack, at no cost and with no harm to any other row or pair. Such moves only lower
// second slacks, so they come to an end. Each point is thus as dear as one at which, for each pair, either
// the second slack is 0, or the first is 0 and all reliefs are at their bounds. The checker follows only
// those points.

namespace nasp::check {

struct Relief {
  int pair = 0;
  Slack slack;
};

/// Gives the region those of the reliefs that are such, and returns their hash. It also narrows the root's
/// ranges of the `columns` by single rows.
std::uint64_t admit(const Searched& problem, std::span<const double> cost, std::span<const Relief> reliefs,
                    std::span<const int> columns, Region& region);

}  // namespace nasp::check
