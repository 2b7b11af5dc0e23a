#include "core/check/cuts.hpp"

#include <utility>

#include "core/model/integers.hpp"

namespace nasp::check {
namespace {

/// The row that says that a function of the columns is at least 0. Small terms are put at their bounds.
std::optional<Constraint> row_of(const Combination& function, std::span<const Interval> ranges) {
  double largest = 0;
  for (const int j : function.used()) largest = std::max(largest, std::abs(function[j].value));
  const double unit = power_of_two(largest);
  Constraint row;
  Sum constant = function.constant;
  for (const int j : function.used()) {
    const double slope = function[j].beyond(tol::recomputed);
    const auto [lower, upper] = ranges[j];
    constant.size += function[j].size * (std::isinf(upper - lower) ? typical_size : std::max(-lower, upper));
    if (std::abs(slope) >= tol::least_fraction * largest) {
      row.terms.push_back({j, slope / unit});
    } else if (slope != 0) {
      constant.add(slope * (slope > 0 ? upper : lower));
    }
  }
  const double error = tol::rounding * constant.size;
  if (!(error < tol::noise * largest)) return std::nullopt;
  // An LP solver cannot tell whether a row is tight if its bound is noise.
  row.constant = constant.beyond(tol::accumulated) == 0 ? 0 : (constant.value + error) / unit;
  combine(row.terms);
  return row;
}

}  // namespace

std::vector<double> steps_of(const Lpcc& problem) {
  std::vector<double> steps(problem.relaxation.columns.size());
  for (const IntegerColumn& integer : problem.integers) steps[integer.column] = integer.step;
  return steps;
}

double step_of(std::span<const Term> terms, std::span<const double> steps) {
  double common = 0;
  double largest = 0;
  for (const auto& [j, coefficient] : terms) {
    double own = std::abs(coefficient * steps[j]);
    if (own == 0 || !std::isfinite(own)) return 0;
    largest = std::max(largest, own);
    // Euclid's algorithm, which is exact in floating point.
    while (own > 0) own = std::fmod(std::exchange(common, own), own);
    if (common < tol::few_digits * largest) return 0;
  }
  return common;
}

Cuts::Cuts(const Lpcc& problem)
    : lp_(problem.relaxation), own_rows_(length(lp_.rows)), steps_(steps_of(problem)), sum_(0), cut_(0) {
  measure();
}

void Cuts::measure() {
  ranges_ = ranges_of(lp_);
  steps_.resize(lp_.columns.size());
  for (int r = 0; r < length(lp_.rows); ++r) steps_.push_back(step_of(lp_.row(r), steps_));
  for (int place = 0; place < length(ranges_); ++place) {
    if (steps_[place] > 0) ranges_[place] = rounded_inwards(ranges_[place], steps_[place]);
  }
  sum_ = cut_ = Combination(ranges_.size());
}

std::optional<Constraint> Cuts::derive(const Rounding& rounding) {
  const auto& [multipliers, from_upper] = rounding;
  const auto measured_from = [&](int place) {
    return std::binary_search(from_upper.begin(), from_upper.end(), place)
               ? std::pair(ranges_[place].upper, -1.0)
               : std::pair(ranges_[place].lower, 1.0);
  };
  sum_.clear();
  for (const auto& [row, multiplier] : multipliers) sum_.add_row(lp_, row, multiplier);
  // The sum is 0. In the distances of the places from their bounds, it is this.
  Sum total;
  for (const int place : sum_.used()) {
    if (sum_[place].beyond(tol::recomputed) == 0) continue;
    const double end = measured_from(place).first;
    total = {total.value - sum_[place].value * end, total.size + sum_[place].size * std::abs(end)};
  }
  const double fraction = total.value - std::floor(total.value);
  if (!is_roundable(fraction)) return std::nullopt;
  cut_.clear();
  cut_.constant = {std::floor(total.value), total.size / (1 - fraction)};
  const int columns = length(lp_.columns);
  for (const int place : sum_.used()) {
    if (ranges_[place].lower == ranges_[place].upper) continue;
    const auto [end, sign] = measured_from(place);
    const double unit = sign * (steps_[place] > 0 ? steps_[place] : 1);
    const double a = sum_[place].beyond(tol::recomputed) * unit;
    const double slope = rounded_coefficient(a, fraction, steps_[place] > 0) / unit;
    if (place < columns) cut_.add(place, {-slope, std::abs(slope) + sum_[place].size / (1 - fraction)});
    if (slope == 0) continue;
    if (place >= columns) cut_.add(lp_.row(place - columns), -slope);
    cut_.constant.add(slope * end);
  }
  return row_of(cut_, ranges_);
}

void Cuts::apply(const CutRound& round) {
  Polyhedron next{lp_.columns, {}, {}, {}};
  for (int r = 0; r < own_rows_; ++r) next.add_row(lp_.row(r), lp_.rows[r]);
  for (const int r : round.kept) next.add_row(lp_.row(r), lp_.rows[r]);
  for (const Rounding& rounding : round.added) {
    if (const auto cut = derive(rounding)) next.add_row(cut->terms, cut->range());
  }
  lp_ = std::move(next);
  measure();
}

}  // namespace nasp::check
