#include "io/report/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace nasp {

void widen(Interval& range, double value) {
  if (std::isfinite(value)) range = {std::min(range.lower, value), std::max(range.upper, value)};
}

Interval range_of(const std::vector<double>& values) {
  Interval range = no_values;
  for (const double value : values) widen(range, value);
  return range;
}

bool varies(Interval range) {
  return range.upper - range.lower > 1e-6 * std::max(std::abs(range.lower), std::abs(range.upper)) + 1e-11;
}

bool is_blank(double value) { return !std::isfinite(value) || std::abs(value) < 1e-11; }

std::vector<double> finite_values(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  return values;
}

double quantile(const std::vector<double>& sorted, double share) {
  const double place = share * (length(sorted) - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], place - std::floor(place));
}

void Moments::add(double value) {
  const double deviation = value - mean_;
  mean_ += deviation / static_cast<double>(++count_);
  squares_ += deviation * (value - mean_);
  widen(range_, value);
}

void PairedSample::add(double before, double after) {
  rises += varies({before, after}) ? 1 : 0;
  falls += varies({after, before}) ? 1 : 0;
  befores.add(before);
  changes.add(after - before);
  if (!is_blank(before)) relative_changes.add((after - before) / std::abs(before));
}

double PairedSample::t_statistic() const {
  if (changes.count() < 2 || rises + falls == 0 || !(changes.variance() > 0)) return NAN;
  return changes.mean() / std::sqrt(changes.variance() / static_cast<double>(changes.count()));
}

double PairedSample::p_value() const {
  const double t = t_statistic();
  if (!std::isfinite(t)) return NAN;
  const boost::math::students_t distribution(static_cast<double>(changes.count() - 1));
  return 2 * boost::math::cdf(boost::math::complement(distribution, std::abs(t)));
}

}  // namespace nasp
