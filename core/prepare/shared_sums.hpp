#pragma once

#include "core/model/program.hpp"

namespace nasp {

/// Followers who share a market have long stationarity rows that hold the same sum, its price, each with a
/// factor of its own. This gives each such sum a column and a defining row, after all others, and puts that
/// column in its place in every row that gets much shorter by it. The terms of each row must be in order.
Polyhedron with_shared_sums(Polyhedron lp);

}  // namespace nasp
