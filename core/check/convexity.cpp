#include "core/check/convexity.hpp"

#include <Eigen/SparseCholesky>

#include "core/base/stop.hpp"

namespace nasp::check {

bool is_convex(std::span<const Product> products, const Meanings& meanings) {
  using Matrix = Eigen::SparseMatrix<double>;
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<bool> used(meanings.size());
  Eigen::VectorXd reach = Eigen::VectorXd::Zero(length(meanings));
  for (const auto& [first, second, coefficient] : products) used[first] = used[second] = true;
  int size = 0;
  for (int j = 0; j < length(meanings); ++j) {
    for (const Term& term : used[j] ? std::span(meanings[j]) : std::span<const Term>()) {
      entries.emplace_back(j, term.index, term.coefficient);
      reach[j] += std::abs(term.coefficient);
      size = std::max(size, term.index + 1);
    }
  }
  if (size == 0) return true;
  Matrix moves(length(meanings), size);
  moves.setFromTriplets(entries.begin(), entries.end());
  entries.clear();
  Eigen::VectorXd gross = Eigen::VectorXd::Zero(length(meanings));
  for (const auto& [first, second, coefficient] : products) {
    for (const auto& [a, b] : {std::pair(first, second), {second, first}}) {
      entries.emplace_back(a, b, coefficient);
      gross[a] += std::abs(coefficient) * reach[b];
    }
  }
  Matrix hessian(length(meanings), length(meanings));
  hessian.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd sizes = moves.cwiseAbs().transpose() * gross;
  Matrix shift(size, size);
  shift.setIdentity();
  for (int k = 0; k < size; ++k) shift.coeffRef(k, k) = sizes[k] > 0 ? tol::data * sizes[k] : 1;
  const Matrix turned = moves.transpose();
  const Matrix bend = hessian * moves;
  const Matrix reduced = Matrix(turned * bend) + shift;
  return std::isfinite(sizes.sum()) && Eigen::SimplicialLLT<Matrix>(reduced).info() == Eigen::Success;
}

bool has_sums(const Polyhedron& lp, std::span<const double> point) {
  for (int r = 0; r < length(lp.rows); ++r) {
    if (defines_a_sum(lp, r) && !has_value(lp.row(r), point, 0)) return false;
  }
  return true;
}

Meanings free_moves(const Polyhedron& lp, std::span<const Interval> ranges, std::span<const double> point) {
  const int columns = length(lp.columns);
  std::vector<bool> is_free(columns);
  for (int j = 0; j < columns; ++j) is_free[j] = ranges[j] != exactly(point[j]);
  // Gauss-Jordan elimination: each equation gives one column, its pivot, in terms of the free ones.
  std::vector<std::pair<int, std::vector<double>>> solved;
  const auto eliminate = [](int pivot, std::span<const double> by, std::span<double> row) {
    const double factor = row[pivot];
    for (std::size_t j = 0; j < row.size() && factor != 0; ++j)
      row[j] = Sum{row[j] - factor * by[j], std::abs(row[j])}.beyond(tol::solved);
  };
  for (int r = 0; r < length(lp.rows); ++r) {
    const auto [lower, upper] = ranges[columns + r];
    if (lower != upper || !has_value(lp.row(r), point, lower)) continue;
    Stop::note_work(columns);
    std::vector<double> row(columns);
    for (const auto& [j, coefficient] : lp.row(r)) row[j] = is_free[j] ? coefficient : 0;
    const double size = max_norm(row);
    for (const auto& [pivot, by] : solved) eliminate(pivot, by, row);
    const auto largest = std::max_element(row.begin(), row.end(),
                                          [](double a, double b) { return std::abs(a) < std::abs(b); });
    if (!(std::abs(*largest) > tol::pivot * size)) continue;
    const auto pivot = static_cast<int>(largest - row.begin());
    const double unit = *largest;
    for (double& entry : row) entry /= unit;
    for (auto& earlier : solved) eliminate(pivot, row, earlier.second);
    solved.emplace_back(pivot, std::move(row));
  }
  Meanings moves(columns);
  for (int j = 0; j < columns; ++j) {
    if (is_free[j]) moves[j] = {{j, 1}};
  }
  for (auto& [pivot, row] : solved) {
    row[pivot] = 0;
    for (Term& term : moves[pivot] = sparse(row)) term.coefficient = -term.coefficient;
  }
  return moves;
}

}  // namespace nasp::check
