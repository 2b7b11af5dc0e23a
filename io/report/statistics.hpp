#pragma once

#include <cstdint>

#include "core/base/linear.hpp"

namespace nasp {

/// The running mean, variance and range of a sample.
class Moments {
 public:
  void add(double value);

  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double variance() const { return squares_ / static_cast<double>(count_ - 1); }
  [[nodiscard]] Interval range() const { return range_; }

 private:
  std::int64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
  Interval range_{infinity, -infinity};
};

/// Pairs of one outcome before and after a change.
struct PairedSample {
  /// A change of under 1e-6 of the value counts as none.
  void add(double before, double after);

  /// The paired t-test of no change, two-sided. Both are NaN with under two pairs, or no variance.
  [[nodiscard]] double t_statistic() const;
  [[nodiscard]] double p_value() const;

  std::int64_t rises = 0;
  std::int64_t falls = 0;
  Moments befores;
  Moments changes;
  Moments relative_changes;  ///< Over the pairs that do not start at 0.
};

}  // namespace nasp
