#include "core/lp/sparse_system.hpp"

#include <Eigen/SparseLU>

namespace nasp {
namespace {

using SparseMatrix = Eigen::SparseMatrix<double>;

SparseMatrix matrix_of(std::span<const Product> entries, int rows, int columns) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const auto& [row, column, value] : entries) triplets.emplace_back(row, column, value);
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  return matrix;
}

}  // namespace

std::optional<std::vector<double>> SparseSystem::solve() const {
  if (size <= 0 || inner <= 0) return std::nullopt;
  const SparseMatrix coupled = matrix_of(before, size, inner) * matrix_of(middle, inner, inner);
  const SparseMatrix whole = matrix_of(direct, size, size) + coupled * matrix_of(after, inner, size);
  const Eigen::SparseLU<SparseMatrix> factors(whole);
  if (factors.info() != Eigen::Success) return std::nullopt;
  const Eigen::VectorXd x = factors.solve(Eigen::Map<const Eigen::VectorXd>(right.data(), size));
  if (!x.allFinite()) return std::nullopt;
  return std::vector<double>(x.begin(), x.end());
}

}  // namespace nasp
