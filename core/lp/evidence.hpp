#pragma once

#include "core/lp/program.hpp"

// Checks of an LP solver's claims in plain arithmetic. `matrix` gives the rows and `bounds` their ranges.

namespace nasp {

/// Whether x keeps the bounds, to `tolerance` relative to each row's terms. Fills in A x.
bool is_feasible(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> x, double tolerance,
                 std::vector<double>& activities);

/// Whether `duals` prove that the feasible point x minimizes `cost`.
bool is_optimal(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> cost,
                std::span<const double> x, std::span<const double> duals, double tolerance);

/// The bounds with each column and row held where its reduced cost or dual requires. Small ones count as 0.
Bounds complementary_bounds(const Polyhedron& matrix, Bounds bounds, std::span<const double> cost,
                            std::span<const double> duals);

/// The reduced costs and the duals, with rounding error as 0. For a Farkas ray, the cost is empty.
Slopes slopes_of(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> cost,
                 std::span<const double> duals);

/// The least value of the slopes times the columns and rows, over their bounds alone; or -infinity.
double least_value(const Slopes& slopes, const Bounds& bounds);

/// Whether weights . (A x) is smaller on the column bounds than on the row bounds.
bool proves_infeasible(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> weights);

/// Whether `ray`, of norm 1, stays within the bounds and lowers the cost. Fills in A ray.
bool is_improving_ray(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> cost,
                      std::span<const double> ray, std::vector<double>& activities);

}  // namespace nasp
