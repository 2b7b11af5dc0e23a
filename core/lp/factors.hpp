#pragma once

#include "core/base/linear.hpp"

namespace nasp {

/// The inverse of a sparse square matrix, as a list of eliminations: those of its LU factors, and then one
/// for each column that has been replaced since. Each column has a slot.
class Factors {
 public:
  /// Of the identity.
  explicit Factors(int size);

  /// False if the matrix is singular. The factors are then of no use.
  bool factor(std::span<const std::span<const Term>> columns);
  /// Finds the multiple of each slot's column by which they add up to `sum`, and clears that.
  void solve(std::span<double> sum, std::span<double> multiples) const;
  /// Gives a slot the column that solve() has found these multiples for.
  void replace(int slot, std::span<const double> multiples);
  void exchange(int slot, int other) { std::swap(row_of_[slot], row_of_[other]); }

  [[nodiscard]] int replaced() const { return replaced_; }

 private:
  /// Divides the entry in `row` by `pivot`, and takes multiples of it from others.
  struct Step {
    int row = 0;
    double pivot = 1;
    int begin = 0;
    int end = 0;
  };

  [[nodiscard]] std::span<const Term> terms_of(const Step& step) const {
    return std::span(terms_).subspan(step.begin, step.end - step.begin);
  }

  std::vector<Step> steps_;
  std::vector<Term> terms_;
  std::vector<int> row_of_;  ///< For each slot.
  int replaced_ = 0;
};

}  // namespace nasp
