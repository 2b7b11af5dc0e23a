#pragma once

#include "core/model/program.hpp"

namespace nasp {

/// Followers who share a market have long stationarity rows that hold the same sum, its price, each with a
/// factor of its own. This gives each such sum a column and a defining row, after all others, and puts that
/// column in its place in every row that gets much shorter by it. The terms of each row must be in order.
Polyhedron with_shared_sums(Polyhedron lp);

/// The same for products that are dense because they hold the square of a long sum. Returns fewer products
/// with the same value, in which each such sum is a new column of `lp`.
std::vector<Product> with_squared_sums(std::vector<Product> products, Polyhedron& lp);

}  // namespace nasp
