#pragma once

#include "core/base/linear.hpp"

namespace nasp {

/// The second derivatives of a sum of products.
class Hessian {
 public:
  /// Of `factor` times the products, over this many columns.
  Hessian(std::span<const Product> products, double factor, int columns);

  [[nodiscard]] int size() const { return length(rows_); }
  [[nodiscard]] std::span<const Term> row(int column) const { return rows_[column]; }
  /// The Hessian times the first size() entries of x.
  [[nodiscard]] std::vector<Sum> times(std::span<const double> x) const;
  /// The Hessian in the space of these directions.
  [[nodiscard]] std::vector<std::vector<Sum>> along(const std::vector<std::vector<double>>& directions) const;

 private:
  std::vector<std::vector<Term>> rows_;
};

/// The product of a direction and a Hessian times another, with the size of all terms.
Sum dot(std::span<const Sum> bend, std::span<const double> direction);

}  // namespace nasp
