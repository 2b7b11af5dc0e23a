#pragma once

#include "core/base/linear.hpp"

// Small dense matrices, each given row after row.

namespace nasp {

/// The solution of a square system. Its entries are not finite if the matrix is singular. `is_positive`
/// receives whether the determinant is.
std::vector<double> solve_square(std::span<const double> matrix, std::span<const double> right,
                                 bool& is_positive);

/// The shortest of the vectors that fit the rows best. Singular values below this share of the largest are 0.
std::vector<double> least_squares(std::span<const double> matrix, std::span<const double> right,
                                  double noise);

/// Orthogonal vectors v such that x' H x / 2 plus each (v . x)^2 is convex, but for this much curvature.
std::vector<std::vector<double>> concave_axes(std::span<const double> hessian, int size, double noise);

}  // namespace nasp
