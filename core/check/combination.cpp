#include "core/check/combination.hpp"

namespace nasp::check {

void Combination::clear() {
  for (const int place : used_) slopes_[place] = {};
  used_.clear();
  constant = {};
}

void Combination::add_rows(const Polyhedron& lp, std::span<const double> multipliers, double unit) {
  for (int r = 0; r < std::min(length(multipliers), length(lp.rows)); ++r)
    add_row(lp, r, unit * multipliers[r]);
}

double Combination::scale() const {
  double largest = 0;
  for (const int place : used_) largest = std::max(largest, slopes_[place].size);
  return largest;
}

void Combination::limit_sizes(double scale) {
  const double most = 1e3 * scale;
  for (const int place : used_) {
    double& size = slopes_[place].size;
    if (!(size * tol::last_digit <= most * tol::row)) constant.size = infinity;
    if (most > 0) size = std::min(size, most);
  }
}

Sum Combination::least(std::span<const Interval> ranges) const {
  Sum sum = constant;
  for (const int place : used_) {
    const auto [slope, size] = slopes_[place];
    if (!std::isfinite(size)) return {-infinity, 0};
    if (std::abs(slope) <= tol::accumulated * size) continue;
    const double end = slope > 0 ? ranges[place].lower : ranges[place].upper;
    // A change in the last digits of the data would make such a slope 0.
    if (slope * end < 0 && std::abs(slope) <= tol::data * size) continue;
    if (std::isinf(end)) return {-infinity, 0};
    sum = {sum.value + slope * end, sum.size + size * std::abs(end)};
  }
  return std::isfinite(sum.size) ? sum : Sum{-infinity, 0};
}

std::vector<Interval> ranges_of(const Polyhedron& lp) {
  std::vector<Interval> ranges;
  ranges.reserve(lp.columns.size() + lp.rows.size());
  ranges.insert(ranges.end(), lp.columns.begin(), lp.columns.end());
  ranges.insert(ranges.end(), lp.rows.begin(), lp.rows.end());
  return ranges;
}

std::vector<Interval> implied_ranges(std::span<const Term> terms, Interval sum,
                                     std::span<const Interval> ranges, double widening) {
  std::vector<Interval> implied;
  for (const Term& term : terms) implied.push_back(ranges[term.index]);
  std::vector<Sum> later(terms.size() + 1);
  for (const double sign : {1.0, -1.0}) {
    // sign * (a term) <= sign * (the end of the sum) - the least of sign * (the other terms)
    const double end = sign > 0 ? sum.upper : sum.lower;
    const auto room_by = [&](Term term) {
      const double slope = sign * term.coefficient;
      return slope == 0 ? 0 : -slope * (slope > 0 ? ranges[term.index].lower : ranges[term.index].upper);
    };
    for (int k = length(terms) - 1; k >= 0; --k) (later[k] = later[k + 1]).add(room_by(terms[k]));
    Sum earlier{sign * end, std::abs(end)};
    for (int k = 0; k < length(terms) && std::isfinite(earlier.size); earlier.add(room_by(terms[k++]))) {
      const double size = earlier.size + later[k + 1].size;
      const double slope = sign * terms[k].coefficient;
      if (!std::isfinite(size) || slope == 0) continue;
      const double bound = (earlier.value + later[k + 1].value + widening * size) / slope;
      if (slope > 0) implied[k].upper = std::min(implied[k].upper, bound);
      if (slope < 0) implied[k].lower = std::max(implied[k].lower, bound);
    }
  }
  return implied;
}

}  // namespace nasp::check
