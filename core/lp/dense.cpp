#include "core/lp/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>

namespace nasp {
namespace {

Eigen::MatrixXd matrix_of(std::span<const double> entries, Eigen::Index rows) {
  return Eigen::Map<const Eigen::MatrixXd>(entries.data(), std::ssize(entries) / rows, rows).transpose();
}

Eigen::VectorXd vector_of(std::span<const double> entries) {
  return Eigen::Map<const Eigen::VectorXd>(entries.data(), std::ssize(entries));
}

std::vector<double> entries_of(const Eigen::VectorXd& vector) { return {vector.begin(), vector.end()}; }

}  // namespace

std::vector<double> solve_square(std::span<const double> matrix, std::span<const double> right,
                                 bool& is_positive) {
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors(matrix_of(matrix, length(right)));
  is_positive = (factors.matrixLU().diagonal().array() < 0).count() % 2 ==
                (factors.permutationP().determinant() < 0 ? 1 : 0);
  return entries_of(factors.solve(vector_of(right)));
}

std::vector<double> least_squares(std::span<const double> matrix, std::span<const double> right,
                                  double noise) {
  Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors;
  factors.setThreshold(noise).compute(matrix_of(matrix, length(right)));
  return entries_of(factors.solve(vector_of(right)));
}

std::vector<std::vector<double>> concave_axes(std::span<const double> hessian, int size, double noise) {
  if (size == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> spectrum(matrix_of(hessian, size));
  std::vector<std::vector<double>> axes;
  for (int k = 0; k < size && spectrum.eigenvalues()[k] < -noise; ++k)
    axes.push_back(entries_of(std::sqrt(-spectrum.eigenvalues()[k] / 2) * spectrum.eigenvectors().col(k)));
  return axes;
}

}  // namespace nasp
