#include "core/restricted/lemke.hpp"

#include <numeric>
#include <utility>

#include <Eigen/LU>

namespace nasp {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A basis of w - M z - cover * z0 = q, kept as its inverse. Variables are numbered w, then z, then z0.
class LemkeBasis {
 public:
  LemkeBasis(const DenseLcp& problem, std::span<const double> cover)
      : size_(length(problem.offset)),
        matrix_(problem.matrix.data(), size_, size_),
        offset_(problem.offset.data(), size_),
        cover_(cover.data(), size_),
        inverse_(Matrix::Identity(size_, size_)),
        values_(offset_),
        basic_(size_) {
    std::iota(basic_.begin(), basic_.end(), 0);
  }

  [[nodiscard]] int artificial() const { return 2 * size_; }
  [[nodiscard]] int complement(int variable) const {
    return variable < size_ ? variable + size_ : variable - size_;
  }

  /// Brings a variable into the basis, and returns the one that leaves: -1 on a ray.
  int enter(int variable) {
    Vector direction =
        variable < size_ ? Vector(inverse_.col(variable)) : Vector(inverse_ * column(variable));
    const int row = leaving_row(variable == artificial() ? Vector(-direction) : direction);
    if (row < 0) return -1;
    const Eigen::RowVectorXd pivot_row = inverse_.row(row) / direction[row];
    const double step = values_[row] / direction[row];
    direction[row] -= 1;
    for (int j = 0; j < size_; ++j) {
      if (pivot_row[j] != 0) inverse_.col(j) -= pivot_row[j] * direction;
    }
    values_ -= step * direction;
    return std::exchange(basic_[row], variable);
  }

  /// Recomputes the inverse and the values, which drift with each pivot. A large basis would take too long to
  /// factor between two looks at the clock, so only its values are refined.
  void refactor() {
    Matrix basis(size_, size_);
    for (int row = 0; row < size_; ++row) basis.col(row) = column(basic_[row]);
    if (size_ > 700) {
      for (int step = 0; step < 3; ++step) values_ += inverse_ * (offset_ - basis * values_);
      return;
    }
    const Eigen::PartialPivLU<Matrix> factors(basis);
    inverse_ = factors.inverse().unaryExpr(
        [](double entry) { return std::abs(entry) < tol::recomputed ? 0.0 : entry; });
    values_ = factors.solve(offset_);
  }

  /// The solution, if it is one; without its noise if that is one too.
  [[nodiscard]] std::optional<std::vector<double>> checked_solution() const {
    for (const double noise : {tol::cancellation, 0.0}) {
      Vector z = Vector::Zero(size_);
      for (int row = 0; row < size_; ++row) {
        if (basic_[row] >= size_) z[basic_[row] - size_] = values_[row] > noise ? values_[row] : 0;
      }
      const Eigen::ArrayXd w = matrix_ * z + offset_;
      const Eigen::ArrayXd margin = tol::data * ((matrix_.cwiseAbs() * z).array() + 1);
      if ((w >= -margin && (z.array() == 0 || w <= margin)).all())
        return std::vector<double>(z.begin(), z.end());
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Vector column(int variable) const {
    if (variable < size_) return Vector::Unit(size_, variable);
    return variable == artificial() ? Vector(-cover_) : Vector(-matrix_.col(variable - size_));
  }

  /// The row with the lexicographically least (value, inverse) / direction. The order rules out cycles.
  [[nodiscard]] int leaving_row(const Vector& direction) const {
    const double smallest_pivot = tol::solved * std::max(1.0, direction.lpNorm<Eigen::Infinity>());
    std::vector<int> rows;
    for (int row = 0; row < size_; ++row) {
      if (direction[row] > smallest_pivot) rows.push_back(row);
    }
    const auto keep_least = [&](const auto& entries) {
      double least = infinity;
      for (const int row : rows) least = std::min(least, (entries[row] + tol::cancellation) / direction[row]);
      std::erase_if(rows, [&](int row) { return entries[row] / direction[row] > least; });
    };
    keep_least(values_);
    for (const int row : rows) {
      if (basic_[row] == artificial()) return row;
    }
    for (int j = 0; j < size_ && rows.size() > 1; ++j) keep_least(inverse_.col(j));
    return rows.empty() ? -1 : rows.front();
  }

  int size_;
  Eigen::Map<const RowMajor> matrix_;
  Eigen::Map<const Vector> offset_;
  Eigen::Map<const Vector> cover_;
  Matrix inverse_;
  Vector values_;
  std::vector<int> basic_;
};

}  // namespace

std::optional<std::vector<double>> lemke(const DenseLcp& problem, std::span<const double> cover,
                                         Context context) {
  LemkeBasis basis(problem, cover);
  if (auto trivial = basis.checked_solution()) return trivial;
  const int size = length(problem.offset);
  int entering = basis.artificial();
  for (int pivots = 1; pivots < 1000 + 200 * size; ++pivots) {
    context.check();
    const int leaving = basis.enter(entering);
    if (leaving < 0) return std::nullopt;
    if (leaving == basis.artificial() || pivots % (50 + size) == 0) basis.refactor();
    if (leaving == basis.artificial()) return basis.checked_solution();
    entering = basis.complement(leaving);
  }
  return std::nullopt;
}

}  // namespace nasp
