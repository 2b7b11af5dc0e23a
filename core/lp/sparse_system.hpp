#pragma once

#include <optional>

#include "core/base/linear.hpp"

namespace nasp {

/// The square system (direct + before * middle * after) x = right. Each matrix is a list of entries by row
/// and column, of which those in one place add up.
struct SparseSystem {
  int size = 0;
  int inner = 0;  ///< The size of `middle`.
  std::vector<Product> direct;
  std::vector<Product> before;
  std::vector<Product> middle;
  std::vector<Product> after;
  std::vector<double> right;

  /// Nothing is returned if the system is singular.
  [[nodiscard]] std::optional<std::vector<double>> solve() const;
};

}  // namespace nasp
