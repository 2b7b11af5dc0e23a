#include "core/lp/simplex.hpp"

#include "core/base/error.hpp"
#include "core/lp/exact.hpp"

namespace nasp {
namespace {

/// Whether the short solves of a search are quicker on a tableau, though its first solve is quicker in Clp.
bool repays_a_tableau(const Polyhedron& matrix) {
  const std::size_t rows = matrix.rows.size();
  const std::size_t columns = matrix.columns.size();
  return rows * columns <= 1'500'000 && matrix.entries.size() <= 3 * (rows + columns);
}

}  // namespace

Simplex::Simplex(const Polyhedron& matrix, std::span<const double> cost, Precision precision, double blur)
    : matrix_(matrix),
      precision_(precision),
      own_rows_(length(matrix.rows)),
      bounds_{matrix.columns, matrix.rows},
      blur_(blur) {
  set_cost(cost);
  if (Tableau::suits(matrix)) {
    tableau_.emplace(matrix);
  } else {
    clp_.emplace(problem());
  }
}

void Simplex::set_cost(std::span<const double> cost) {
  // The solvers' tolerances are absolute, so costs are scaled until the largest is 256 or, within reason,
  // more: enough for the smallest to be well above them. A careful solve goes further.
  const double largest = max_norm(cost);
  double smallest = blur_ > 0 ? 0 : largest;
  for (const double value : cost) smallest = value == 0 ? smallest : std::min(smallest, std::abs(value));
  if (!std::isfinite(largest)) throw NumericalError("a cost is too large for the LP solver");
  cost_unit_ = power_of_two(std::clamp(1e6 * smallest, 1e-3 * largest, largest)) /
               (precision_ == Precision::careful ? 4096 : 256);
  cost_.assign(matrix_.columns.size(), 0);
  for (std::size_t j = 0; j < cost.size(); ++j) cost_[j] = cost[j] / cost_unit_;
  if (blur_ == 0) return;
  sizes_.resize(cost_.size());
  for (std::size_t j = 0; j < cost_.size(); ++j)
    sizes_[j] = std::abs(cost_[j]) + blur_ * largest / cost_unit_;
}

void Simplex::set_basis(const Basis& basis) {
  if (basis.columns.size() > cost_.size() || basis.rows.size() > bounds_.rows.size()) return;
  if (tableau_) tableau_->set_basis(basis);
  if (clp_) clp_->set_basis(basis);
}

Basis Simplex::basis() const { return tableau_ ? tableau_->basis() : clp_ ? clp_->basis() : Basis(); }

Bounds Simplex::optimal_face() const {
  Bounds face = bounds_;
  hold_leaned_on(answer_.slopes, face);
  return face;
}

LpStatus Simplex::solve() {
  Stop::poll();
  constexpr int many_solves = 16;
  if (!tableau_ && repays_a_tableau(matrix_) && ++clp_solves_ > many_solves)
    tableau_.emplace(matrix_).set_basis(clp_->basis());
  if (tableau_) {
    if (const auto status = tableau_->solve(problem(), answer_)) return *status;
  }

  std::optional<LpStatus> status;
  Basis reached;
  if (!matrix_.entries.empty()) {
    if (!clp_) clp_.emplace(problem());
    status = clp_->solve(answer_);
    if (status && !tableau_) return *status;
    reached = clp_->basis();
  }

  if (!status) {
    Bounds uncut = bounds_;
    std::fill(uncut.rows.begin() + own_rows_, uncut.rows.end(), unrestricted);
    status = solve_exactly({matrix_, uncut, cost_}, reached, answer_);
  }
  set_basis(reached);
  return *status;
}

}  // namespace nasp
