#pragma once

#include <functional>

#include "core/model/program.hpp"
#include "core/model/working.hpp"

// The arithmetic of the checker. A place is a column of a polyhedron or, counted on from the last column, a
// row. The value of a row is the sum of its terms.

namespace nasp::check {

/// An affine function of the places. Each coefficient has the size of the terms that it is the sum of.
class Combination {
 public:
  explicit Combination(std::size_t places) : slopes_(places) { used_.reserve(places); }

  Sum constant;

  void clear();
  void add(int place, Sum term) {
    Sum& slope = slopes_[place];
    if (slope.size == 0 && term.size != 0) used_.push_back(place);
    slope = {slope.value + term.value, slope.size + term.size};
  }
  void add(int place, double term) { add(place, {term, std::abs(term)}); }
  void add(std::span<const Term> terms, double factor) {
    for (const Term& term : terms) add(term.index, factor * term.coefficient);
  }
  /// Adds multiplier * (the row - its terms). That is 0 at every point, so any multiplier keeps the value.
  void add_row(const Polyhedron& lp, int row, double multiplier) {
    if (multiplier == 0) return;
    add(length(lp.columns) + row, multiplier);
    add(lp.row(row), -multiplier);
  }
  void add_rows(const Polyhedron& lp, std::span<const double> multipliers, double unit = 1);

  /// The largest size of a coefficient's terms.
  [[nodiscard]] double scale() const;
  /// The search chooses the multipliers, and huge ones that cancel would excuse any error. So terms count as
  /// no larger than a thousand times `scale`, and where their rounding error is more than that allows,
  /// nothing is proved.
  void limit_sizes(double scale);

  [[nodiscard]] Sum operator[](int place) const { return slopes_[place]; }
  [[nodiscard]] const std::vector<int>& used() const { return used_; }
  /// The least value with each place in its range, or -infinity.
  [[nodiscard]] Sum least(std::span<const Interval> ranges) const;
  /// Whether it is positive all over the ranges. If it is made of rows alone, no point lies within them.
  [[nodiscard]] bool is_positive(std::span<const Interval> ranges) const {
    return least(ranges).beyond(tol::accumulated) > 0;
  }

 private:
  std::vector<Sum> slopes_;
  std::vector<int> used_;
};

/// By how much a proof of this value may miss its claim, under costs of this scale. The terms of a point far
/// out do not make that large.
inline double allowance(Sum value, double scale) {
  return std::min(tol::proof * value.size, tol::feasibility * (std::abs(value.value) + typical_size * scale));
}

/// The ranges of all places.
std::vector<Interval> ranges_of(const Polyhedron& lp);

/// For each term, what the range of the sum and those of the other terms leave of its column's range. The
/// ends move out by this share of their terms.
std::vector<Interval> implied_ranges(std::span<const Term> terms, Interval sum,
                                     std::span<const Interval> ranges, double widening);

/// What an LP solver says of the least cost over a polyhedron: a point and the multipliers of the rows, or
/// multipliers that show it to be empty. The checker confirms what it uses of that.
struct Advice {
  std::vector<double> point;
  std::vector<double> multipliers;
};
using Adviser = std::function<Advice(const Polyhedron& lp, std::span<const double> cost)>;

}  // namespace nasp::check
