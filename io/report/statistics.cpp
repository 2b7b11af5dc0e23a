#include "io/report/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace nasp {

void Moments::add(double value) {
  const double deviation = value - mean_;
  mean_ += deviation / static_cast<double>(++count_);
  squares_ += deviation * (value - mean_);
  range_ = {std::min(range_.lower, value), std::max(range_.upper, value)};
}

void PairedSample::add(double before, double after) {
  const double noise = 1e-6 * std::max({1.0, std::abs(before), std::abs(after)});
  rises += after - before > noise ? 1 : 0;
  falls += before - after > noise ? 1 : 0;
  befores.add(before);
  changes.add(after - before);
  if (std::abs(before) > 1e-6) relative_changes.add((after - before) / std::abs(before));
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
