#pragma once

#include <cstdint>

#include "core/base/linear.hpp"

namespace nasp {

inline constexpr Interval no_values{infinity, -infinity};

/// Takes a finite value into a range.
void widen(Interval& range, double value);

Interval range_of(const std::vector<double>& values);

/// Whether a range is wider than the noise of a solve, 1e-6 of its values.
bool varies(Interval range);

/// Whether a value is missing, or 0 but for rounding.
bool is_blank(double value);

std::vector<double> finite_values(std::vector<double> values);

/// The value below which a share of a sorted sample lies. It interpolates, as NumPy and R do by default.
double quantile(const std::vector<double>& sorted, double share);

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
  Interval range_ = no_values;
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
