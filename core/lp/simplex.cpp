#include "core/lp/simplex.hpp"

#include <ClpSimplex.hpp>

#include "core/base/error.hpp"
#include "core/lp/clp_model.hpp"
#include "core/lp/evidence.hpp"
#include "core/lp/exact.hpp"
#include "core/lp/guard.hpp"

namespace nasp {
namespace {

/// Clp's options to keep its work areas and factorization between solves.
constexpr int keep_state = 7;

/// Clp hands over its rays as arrays from new[].
std::vector<double> take(double* array, int size) {
  const std::unique_ptr<double[]> owner(array);  // NOLINT(modernize-avoid-c-arrays)
  return array == nullptr ? std::vector<double>() : std::vector<double>(array, array + size);
}

/// Clp's primal method may leave a non-basic value up to its tolerance away from its bound.
bool is_off_vertex(const ClpSimplex& clp) {
  const auto is_off = [](ClpSimplex::Status status, double value, double lower, double upper) {
    return status != ClpSimplex::basic && status != ClpSimplex::isFree &&
           std::min(std::abs(value - lower), std::abs(value - upper)) > 1e-13 * (1 + std::abs(value));
  };
  for (int j = 0; j < clp.numberColumns(); ++j) {
    if (is_off(clp.getColumnStatus(j), clp.getColSolution()[j], clp.getColLower()[j], clp.getColUpper()[j]))
      return true;
  }
  for (int r = 0; r < clp.numberRows(); ++r) {
    if (is_off(clp.getRowStatus(r), clp.getRowActivity()[r], clp.getRowLower()[r], clp.getRowUpper()[r]))
      return true;
  }
  return false;
}

void configure(ClpSimplex& clp) {
  constexpr double tolerance = 1e-9;
  clp.setPrimalTolerance(tolerance);
  clp.setDualTolerance(tolerance);
  // A cycling solve has to end, so that a safer method gets its turn.
  clp.setMaximumIterations(2000 + 50 * (clp.numberRows() + clp.numberColumns()));
}

}  // namespace

Simplex::Simplex(const Polyhedron& matrix, std::span<const double> cost, Context context)
    : matrix_(matrix), context_(context), bounds_{matrix.columns, matrix.rows} {
  store_cost(cost);
  load();
}

Simplex::~Simplex() = default;

void Simplex::load() {
  clp_ = make_clp(matrix_, bounds_, cost_, context_.stop);
  configure(*clp_);
  tune_for_searches(*clp_);
  start_ = Start::primal;
}

void Simplex::store_cost(std::span<const double> cost) {
  // Clp's tolerances are absolute, so costs are scaled until the largest is 256 or, within reason, more:
  // enough for the smallest to be well above them. A careful solve goes further.
  const double largest = max_norm(cost);
  double smallest = largest;
  for (const double value : cost) smallest = value == 0 ? smallest : std::min(smallest, std::abs(value));
  if (!std::isfinite(largest)) throw NumericalError("a cost is too large for the LP solver");
  cost_unit_ =
      power_of_two(std::clamp(1e6 * smallest, 1e-3 * largest, largest)) / (context_.careful ? 4096 : 256);
  cost_.assign(matrix_.columns.size(), 0);
  for (std::size_t j = 0; j < cost.size(); ++j) cost_[j] = cost[j] / cost_unit_;
}

void Simplex::set_cost(std::span<const double> cost) {
  store_cost(cost);
  for (int j = 0; j < length(cost_); ++j) clp_->setObjectiveCoefficient(j, cost_[j]);
  start_ = Start::primal;
}

void Simplex::set_bounds(const Bounds& bounds) {
  for (int j = 0; j < length(bounds.columns); ++j) {
    const Interval range = bounds.columns[j];
    if (range != bounds_.columns[j]) clp_->setColumnBounds(j, clp_bound(range.lower), clp_bound(range.upper));
  }
  for (int r = 0; r < length(bounds.rows); ++r) {
    const Interval range = bounds.rows[r];
    if (range != bounds_.rows[r]) clp_->setRowBounds(r, clp_bound(range.lower), clp_bound(range.upper));
  }
  bounds_ = bounds;
}

void Simplex::set_basis(const Basis& basis) {
  if (basis.columns.empty() || basis.columns.size() > cost_.size() || basis.rows.size() > bounds_.rows.size())
    return;
  clp_->createStatus();
  for (int j = 0; j < length(basis.columns); ++j) {
    clp_->setColumnStatus(j, static_cast<ClpSimplex::Status>(basis.columns[j] % 6));
  }
  for (int r = 0; r < length(basis.rows); ++r) {
    clp_->setRowStatus(r, static_cast<ClpSimplex::Status>(basis.rows[r] % 6));
  }
  start_ = Start::primal;
}

Basis Simplex::basis() const {
  Basis basis;
  if (!clp_->statusExists()) return basis;
  for (int j = 0; j < length(cost_); ++j) basis.columns.push_back(clp_->getColumnStatus(j));
  for (int r = 0; r < length(bounds_.rows); ++r) basis.rows.push_back(clp_->getRowStatus(r));
  return basis;
}

Bounds Simplex::optimal_face() const {
  Bounds face = bounds_;
  const auto hold = [](std::span<Interval> ranges, std::span<const double> slopes) {
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      if (slopes[k] != 0) ranges[k] = exactly(slopes[k] > 0 ? ranges[k].lower : ranges[k].upper);
    }
  };
  hold(face.columns, answer_.slopes.columns);
  hold(face.rows, answer_.slopes.rows);
  return face;
}

double Simplex::proved_objective() const { return least_value(slopes(), bounds_).value * cost_unit_; }

LpStatus Simplex::solve() {
  context_.check();
  Basis start;
  if (!matrix_.entries.empty()) {
    std::optional<LpStatus> status = solve_warm();
    if (!status) status = solve_cold();
    if (status) return *status;
    start = basis();
  }
  const LpStatus status = solve_exactly({matrix_, bounds_, cost_}, context_, start, answer_);
  set_basis(start);
  return status;
}

bool Simplex::survives(const std::function<void()>& call) {
  if (guarded(call)) return true;
  load();
  return false;
}

std::optional<LpStatus> Simplex::solve_warm() {
  if (start_ == Start::dual) {
    if (!survives([&] { clp_->dual(0, keep_state); })) return std::nullopt;
    if (const auto status = checked_status()) return status;
  }
  if (!survives([&] { clp_->primal(0, 1); })) return std::nullopt;
  auto status = checked_status();
  // The dual method gives Farkas rays, and ends exactly on a vertex.
  if (status ? status == LpStatus::optimal && is_off_vertex(*clp_) : clp_->isProvenPrimalInfeasible()) {
    if (!survives([&] { clp_->dual(0, 1); })) return std::nullopt;
    status = checked_status();
  }
  start_ = status == LpStatus::unbounded ? Start::primal : Start::dual;
  return status;
}

std::optional<LpStatus> Simplex::solve_cold() {
  // Clp calls some unbounded LPs infeasible, but not once it stands on a feasible point.
  clp_ = make_clp(matrix_, bounds_, {}, context_.stop);
  configure(*clp_);
  clp_->scaling(context_.careful ? 2 : 0);
  if (!survives([&] { clp_->primal(); })) return std::nullopt;
  const bool feasible = clp_->isProvenOptimal();
  for (int j = 0; j < length(cost_); ++j) clp_->setObjectiveCoefficient(j, cost_[j]);
  if (feasible && !survives([&] { clp_->primal(); })) return std::nullopt;
  const auto status = checked_status();
  const Basis reached = basis();
  load();
  set_basis(reached);
  return status;
}

std::optional<LpStatus> Simplex::checked_status() {
  const Lp lp{matrix_, bounds_, cost_, context_.careful};
  const std::span point(clp_->getColSolution(), cost_.size());
  if (clp_->isProvenOptimal()) {
    if (accept_point(lp, point, answer_) &&
        accept_duals(lp, {clp_->getRowPrice(), bounds_.rows.size()}, answer_))
      return LpStatus::optimal;
  } else if (clp_->isProvenPrimalInfeasible()) {
    if (accept_farkas_ray(lp, take(clp_->infeasibilityRay(), length(bounds_.rows)), answer_))
      return LpStatus::infeasible;
  } else if (clp_->isProvenDualInfeasible()) {
    if (accept_ray(lp, take(clp_->unboundedRay(), length(cost_)), answer_) &&
        accept_point(lp, point, answer_))
      return LpStatus::unbounded;
  }
  context_.check();
  return std::nullopt;
}

}  // namespace nasp
