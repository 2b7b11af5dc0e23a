#pragma once

#include <map>
#include <vector>

#include <boost/multiprecision/gmp.hpp>

namespace nasp {

using Rational =
    boost::multiprecision::number<boost::multiprecision::gmp_rational, boost::multiprecision::et_off>;

/// The exact factors of the largest regular part of a sparse matrix.
class RationalLu {
 public:
  using Row = std::map<int, Rational>;

  /// One step of the elimination.
  struct Step {
    int row = 0;
    int column = 0;
    Rational pivot;
    Row rest;       ///< The row's other entries.
    Row multiples;  ///< For each later row, the multiple of this one that was taken from it.
  };

  RationalLu() = default;
  /// With a positive `cancellation`, an entry that a step leaves at that share of its size is dropped. The
  /// factors are then inexact, but their regular part is not one that is singular but for rounding.
  RationalLu(std::vector<Row> rows, int columns, double cancellation = 0);

  /// Their rows and columns are the regular part.
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  /// The x with A x = b on the regular part, and 0 elsewhere.
  [[nodiscard]] std::vector<Rational> solve(std::vector<Rational> b) const;
  /// Likewise the y with A' y = c.
  [[nodiscard]] std::vector<Rational> solve_transposed(std::vector<Rational> c) const;

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<Step> steps_;
};

}  // namespace nasp
