#pragma once

#include <optional>

#include "core/lp/simplex.hpp"

namespace nasp {

/// Find z >= 0 with w = M z + q >= 0 and z . w = 0.
struct DenseLcp {
  explicit DenseLcp(int size) : matrix(static_cast<std::size_t>(size) * size), offset(size) {}

  double& at(int row, int column) { return matrix[row * offset.size() + column]; }

  std::vector<double> matrix;  ///< M, row after row.
  std::vector<double> offset;  ///< q
};

/// Lemke's method with a lexicographic ratio test, from the positive covering vector `cover`.
/// Nothing is returned when it ends on a ray, or its answer fails a check against the problem.
std::optional<std::vector<double>> lemke(const DenseLcp& problem, std::span<const double> cover,
                                         Context context);

}  // namespace nasp
