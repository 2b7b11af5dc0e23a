#include "core/lp/curvature.hpp"

#include <Eigen/Cholesky>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

using Matrix = std::vector<std::vector<Sum>>;

double largest_in(std::span<const Sum> row) {
  Stop::note_work(row.size());
  double largest = 0;
  for (const Sum& entry : row) largest = std::max(largest, std::abs(entry.value));
  return largest;
}

/// A short vector u with u' H u well away from 0, if possible above it; or nothing if H is 0.
std::vector<Term> pivot_of(const Matrix& hessian) {
  for (const auto& [sign, least_share] : {std::pair(1.0, 1e-4), std::pair(-1.0, 0.1)}) {
    for (int i = 0; i < length(hessian); ++i) {
      const double diagonal = sign * hessian[i][i].value;
      if (diagonal > 0 && diagonal >= least_share * largest_in(hessian[i])) return {{i, 1}};
    }
  }
  // The largest entry is now off the diagonal, and outweighs the two on it.
  std::vector<Term> pivot;
  double largest = 0;
  for (int i = 0; i < length(hessian); ++i) {
    for (int j = 0; j < i; ++j) {
      if (std::abs(hessian[i][j].value) <= largest) continue;
      largest = std::abs(hessian[i][j].value);
      pivot = {{i, 1}, {j, hessian[i][j].value > 0 ? -1.0 : 1.0}};
    }
  }
  return pivot;
}

/// H less bend * bend' / curvature, which has a lower rank.
void eliminate(std::span<const Term> bend, double curvature, Matrix& hessian) {
  for (const auto& [i, a] : bend) {
    Stop::note_work(bend.size());
    for (const auto& [j, b] : bend) {
      Sum& entry = hessian[i][j];
      entry.add(-a * b / curvature);
      entry.value = entry.beyond(tol::solved);
    }
  }
}

}  // namespace

Curvature curvature_of(Matrix hessian, bool directions) {
  const int size = length(hessian);
  // What is left of each variable's own direction, once it is conjugate to all pivots.
  std::vector<std::vector<double>> rests(directions ? size : 0, std::vector<double>(size));
  for (int i = 0; i < size; ++i) {
    for (Sum& entry : hessian[i]) entry.value = entry.beyond(tol::solved);
    if (directions) rests[i][i] = 1;
  }
  Curvature found;
  for (int rank = 0; rank < size; ++rank) {
    Stop::note_work(hessian.size());
    const std::vector<Term> pivot = pivot_of(hessian);
    if (pivot.empty()) break;
    std::vector<double> bend(size);
    std::vector<double> direction(size);
    for (const auto& [i, weight] : pivot) {
      for (int j = 0; j < size; ++j) bend[j] += weight * hessian[i][j].value;
      if (directions) add_scaled(direction, weight, rests[i]);
    }
    const double curvature = dot(pivot, bend).value;
    eliminate(sparse(bend), curvature, hessian);
    for (int j = 0; j < length(rests); ++j) {
      if (bend[j] != 0) add_scaled(rests[j], -bend[j] / curvature, direction);
    }
    if (curvature > 0) continue;
    add_scaled(found.concave.emplace_back(size), 1 / std::sqrt(-2 * curvature), bend);
    if (directions) found.descents.push_back(std::move(direction));
  }
  for (int j = 0; j < length(rests) && found.concave.empty(); ++j) {
    if (rests[j][j] != 0) found.flats.push_back(std::move(rests[j]));
  }
  return found;
}

std::vector<double> convex_diagonal(const std::vector<std::vector<double>>& hessian) {
  // One entry after another minimizes the sum less `barrier` times the logarithm of the determinant.
  const int size = length(hessian);
  Eigen::MatrixXd form(size, size);
  for (int i = 0; i < size; ++i) form.col(i) = Eigen::Map<const Eigen::VectorXd>(hessian[i].data(), size) / 2;
  const double largest = form.cwiseAbs().colwise().sum().maxCoeff();
  std::vector<double> added(size, 2 * largest);
  form.diagonal().array() += 2 * largest;
  Eigen::MatrixXd inverse = form.llt().solve(Eigen::MatrixXd::Identity(size, size));
  double barrier = largest;
  for (int sweep = 0; sweep < 60; ++sweep, barrier *= 0.88) {
    for (int i = 0; i < size; ++i) {
      Stop::note_work(inverse.size());
      const Eigen::VectorXd column = inverse.col(i);
      const double step = std::max(barrier - 1 / column[i], tol::few_digits * largest - added[i]);
      added[i] += step;
      inverse -= step / (1 + step * column[i]) * column * column.transpose();
    }
  }
  return added;
}

std::vector<double> combination(const std::vector<std::vector<double>>& directions,
                                std::span<const double> weights) {
  std::vector<Sum> sums(directions.front().size());
  for (const auto& [k, weight] : sparse(weights)) {
    for (std::size_t v = 0; v < sums.size(); ++v) sums[v].add(weight * directions[k][v]);
  }
  std::vector<double> sum;
  sum.reserve(sums.size());
  for (const Sum& entry : sums) sum.push_back(entry.beyond(tol::cancellation));
  normalize(sum);
  return sum;
}

}  // namespace nasp
