#pragma once

#include "core/prepare/convexify.hpp"
#include "core/tree/tree.hpp"

namespace nasp {

/// Like minimize(), for a cost with a positive weight on a quadratic, which need not be convex. It branches
/// on pairs, on the ranges of the concave columns, and on faces.
///
/// With Aim::all_polyhedra the cutoff must be just above the least cost. Every optimal point then lies in one
/// of the search's leaves.
void minimize(const Lpcc& problem, const Quadratic& quadratic, std::span<const double> cost, Aim aim,
              std::int64_t budget, Context context, Search& search);

}  // namespace nasp
