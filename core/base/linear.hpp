#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <span>
#include <vector>

#include "core/base/tolerances.hpp"

namespace [[gnu::visibility("default")]] nasp {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The size of a range as an int, the index type of the LP libraries.
template <class Range>
int length(const Range& range) {
  return static_cast<int>(std::size(range));
}

struct Interval {
  double lower = -infinity;
  double upper = infinity;
  bool operator==(const Interval&) const = default;
};

inline constexpr Interval unrestricted{-infinity, infinity};
inline constexpr Interval nonnegative{0, infinity};
constexpr Interval exactly(double value) { return {value, value}; }
constexpr Interval at_least(double value) { return {value, infinity}; }
constexpr Interval at_most(double value) { return {-infinity, value}; }

/// coefficient * x[index]
struct Term {
  int index = 0;
  double coefficient = 0;
  auto operator<=>(const Term&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// coefficient * x[first] * x[second]
struct Product {
  int first = 0;
  int second = 0;
  double coefficient = 0;
};

/// terms . x + constant, which is >= 0 or, if `equality`, = 0.
struct Constraint {
  std::vector<Term> terms;
  double constant = 0;
  bool equality = false;

  /// The range that the constraint leaves to terms . x.
  [[nodiscard]] Interval range() const { return equality ? exactly(-constant) : at_least(-constant); }
};

/// A sum together with the size of its terms, the scale of its rounding error.
struct Sum {
  double value = 0;
  double size = 0;

  void add(double term) {
    value += term;
    size += std::abs(term);
  }
  /// The value, or 0 if that is no more than this share of the terms.
  [[nodiscard]] double beyond(double noise) const { return std::abs(value) <= noise * size ? 0 : value; }
  /// The value as a share of the terms, which no change of units alters.
  [[nodiscard]] double share() const { return value == 0 ? 0 : value / size; }
  [[nodiscard]] double relative() const { return value / (1 + size); }
};

inline Sum dot(std::span<const Term> terms, std::span<const double> x) {
  Sum sum;
  for (const Term& term : terms) sum.add(term.coefficient * x[term.index]);
  return sum;
}

inline Sum dot(std::span<const double> a, std::span<const double> b) {
  Sum sum;
  for (std::size_t k = 0; k < a.size(); ++k) sum.add(a[k] * b[k]);
  return sum;
}

/// Where the terms cancel, as those of (a - b)^2 do far from 0, they are added with twice the digits.
inline Sum evaluate(std::span<const Product> products, std::span<const double> x) {
  Sum sum;
  for (const Product& product : products) sum.add(product.coefficient * x[product.first] * x[product.second]);
  if (!(sum.size > 1e3 * std::abs(sum.value))) return sum;
  double high = 0;
  double low = 0;
  for (const auto& [first, second, coefficient] : products) {
    const double factor = x[first] * x[second];
    const double term = coefficient * factor;
    const double next = high + term;
    const double added = next - high;
    low += (high - (next - added)) + (term - added) + std::fma(coefficient, factor, -term) +
           coefficient * std::fma(x[first], x[second], -factor);
    high = next;
  }
  return {high + low, sum.size};
}

/// The rate at which the products change on leaving x in a direction.
inline Sum slope_of(std::span<const Product> products, std::span<const double> x,
                    std::span<const double> direction) {
  Sum sum;
  for (const auto& [first, second, coefficient] : products) {
    sum.add(coefficient * x[first] * direction[second]);
    sum.add(coefficient * direction[first] * x[second]);
  }
  return sum;
}

inline double max_norm(std::span<const double> x) {
  double norm = 0;
  for (const double value : x) norm = std::max(norm, std::abs(value));
  return norm;
}

inline double largest_coefficient(std::span<const Term> terms) {
  double largest = 0;
  for (const Term& term : terms) largest = std::max(largest, std::abs(term.coefficient));
  return largest;
}

/// y += factor * x
inline void add_scaled(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t k = 0; k < y.size(); ++k) y[k] += factor * x[k];
}

/// Scales x to a largest entry of 1, and clears entries that are rounding noise beside it.
inline void normalize(std::span<double> x) {
  const double norm = max_norm(x);
  for (double& value : x) value = std::abs(value) > tol::recomputed * norm ? value / norm : 0;
}

/// The largest power of two that is at most `value`, or 1 for 0. Dividing by it is exact.
inline double power_of_two(double value) { return value > 0 ? std::ldexp(1.0, std::ilogb(value)) : 1; }

/// The non-zero entries of x.
inline std::vector<Term> sparse(std::span<const double> x) {
  std::vector<Term> terms;
  terms.reserve(x.size() - std::count(x.begin(), x.end(), 0.0));
  for (int k = 0; k < length(x); ++k) {
    if (x[k] != 0) terms.push_back({k, x[k]});
  }
  return terms;
}

/// Sorts terms by index, adds up those of one index and drops zeros.
inline void combine(std::vector<Term>& terms) {
  std::sort(terms.begin(), terms.end());
  std::size_t kept = 0;
  for (const Term& term : terms) {
    if (kept > 0 && terms[kept - 1].index == term.index) {
      terms[kept - 1].coefficient += term.coefficient;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
  std::erase_if(terms, [](const Term& term) { return term.coefficient == 0; });
}

}  // namespace nasp
