#include "core/lp/clp_solver.hpp"

#include <numeric>

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>

#include "core/lp/evidence.hpp"
#include "core/lp/guard.hpp"

namespace nasp {
namespace {

/// Clp's options to keep its work areas and factorization between solves.
constexpr int keep_state = 7;

class StopHandler : public ClpEventHandler {
 public:
  int event(Event which) override {
    constexpr int go_on = -1;
    constexpr int give_up = 0;
    // With a singular basis, Clp may factorize again and again without a pivot.
    const bool looks = which == endOfFactorization || (which == endOfIteration && ++pivots_ % 16 == 0);
    return looks && Stop::is_due() ? give_up : go_on;
  }
  [[nodiscard]] ClpEventHandler* clone() const override { return new StopHandler(*this); }

 private:
  unsigned pivots_ = 0;
};

/// Clp's form of a bound, which is finite.
double clp_bound(double bound) { return std::clamp(bound, -COIN_DBL_MAX, COIN_DBL_MAX); }

std::vector<double> ends(const std::vector<Interval>& ranges, double Interval::*end) {
  std::vector<double> values;
  values.reserve(ranges.size());
  for (const Interval& range : ranges) values.push_back(clp_bound(range.*end));
  return values;
}

/// Clp hands over its rays as arrays from new[].
std::vector<double> take(double* array, int size) {
  const std::unique_ptr<double[]> owner(array);  // NOLINT(modernize-avoid-c-arrays)
  return array == nullptr ? std::vector<double>() : std::vector<double>(array, array + size);
}

/// Clp's primal method may leave a non-basic value up to its tolerance away from its bound.
bool is_off_vertex(const ClpSimplex& clp) {
  const auto is_off = [](ClpSimplex::Status status, double value, double lower, double upper) {
    return status != ClpSimplex::basic && status != ClpSimplex::isFree &&
           std::min(std::abs(value - lower), std::abs(value - upper)) >
               tol::accumulated * (1 + std::abs(value));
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
  clp.setPrimalTolerance(tol::row);
  clp.setDualTolerance(tol::row);
  // A cycling solve has to end, so that a safer method is tried.
  clp.setMaximumIterations(2000 + 50 * (clp.numberRows() + clp.numberColumns()));
}

}  // namespace

std::unique_ptr<ClpSimplex> make_clp(const Polyhedron& matrix, const Bounds& bounds,
                                     std::span<const double> cost) {
  std::vector<CoinBigIndex> starts(matrix.columns.size() + 1);
  for (const Term& term : matrix.entries) ++starts[term.index + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<CoinBigIndex> next = starts;
  std::vector<int> rows(matrix.entries.size());
  std::vector<double> values(matrix.entries.size());
  for (int r = 0; r < length(matrix.rows); ++r) {
    for (const Term& term : matrix.row(r)) {
      const CoinBigIndex at = next[term.index]++;
      rows[at] = r;
      values[at] = term.coefficient;
    }
  }
  // A copy is made faster than a new model, which formats all of Clp's messages.
  static const ClpSimplex blank;
  auto clp = std::make_unique<ClpSimplex>(blank);
  clp->setLogLevel(0);
  clp->scaling(0);
  clp->loadProblem(length(matrix.columns), length(matrix.rows), starts.data(), rows.data(), values.data(),
                   ends(bounds.columns, &Interval::lower).data(),
                   ends(bounds.columns, &Interval::upper).data(), cost.empty() ? nullptr : cost.data(),
                   ends(bounds.rows, &Interval::lower).data(), ends(bounds.rows, &Interval::upper).data());
  const StopHandler handler;
  clp->passInEventHandler(&handler);
  return clp;
}

ClpSolver::ClpSolver(const Lp& lp) : lp_(lp) { load(); }

ClpSolver::~ClpSolver() = default;

void ClpSolver::load() {
  clp_ = make_clp(lp_.matrix, lp_.bounds, lp_.cost);
  configure(*clp_);
  // Rounding error at the default artificial bound of 1e10 is above our tolerance. Clp raises it as needed.
  clp_->setDualBound(1e5);
  loaded_ = lp_.bounds;
  starts_dual_ = false;
}

void ClpSolver::update_model() {
  for (int j = 0; j < length(lp_.cost); ++j) {
    const Interval range = lp_.bounds.columns[j];
    if (range != loaded_.columns[j]) clp_->setColumnBounds(j, clp_bound(range.lower), clp_bound(range.upper));
    if (lp_.cost[j] == clp_->getObjCoefficients()[j]) continue;
    clp_->setObjectiveCoefficient(j, lp_.cost[j]);
    starts_dual_ = false;
  }
  for (int r = 0; r < length(loaded_.rows); ++r) {
    const Interval range = lp_.bounds.rows[r];
    if (range != loaded_.rows[r]) clp_->setRowBounds(r, clp_bound(range.lower), clp_bound(range.upper));
  }
  loaded_ = lp_.bounds;
}

void ClpSolver::set_basis(const Basis& basis) {
  if (basis.columns.empty()) return;
  clp_->createStatus();
  for (int j = 0; j < length(basis.columns); ++j)
    clp_->setColumnStatus(j, static_cast<ClpSimplex::Status>(basis.columns[j] % 6));
  for (int r = 0; r < length(basis.rows); ++r)
    clp_->setRowStatus(r, static_cast<ClpSimplex::Status>(basis.rows[r] % 6));
  starts_dual_ = false;
}

Basis ClpSolver::basis() const {
  Basis basis;
  if (!clp_->statusExists()) return basis;
  for (int j = 0; j < length(loaded_.columns); ++j) basis.columns.push_back(clp_->getColumnStatus(j));
  for (int r = 0; r < length(loaded_.rows); ++r) basis.rows.push_back(clp_->getRowStatus(r));
  return basis;
}

std::optional<LpStatus> ClpSolver::solve(Answer& answer) {
  update_model();
  if (const auto status = solve_warm(answer)) return status;
  if (const auto status = solve_magnified(answer)) return status;
  return solve_cold(answer);
}

bool ClpSolver::call_guarded(const std::function<void()>& call) {
  if (guarded(call)) return true;
  abandon(clp_.release());
  load();
  return false;
}

std::optional<LpStatus> ClpSolver::solve_warm(Answer& answer) {
  if (starts_dual_) {
    if (!call_guarded([&] { clp_->dual(0, keep_state); })) return std::nullopt;
    if (const auto status = checked_status(answer)) return status;
  }
  if (!call_guarded([&] { clp_->primal(0, 1); })) return std::nullopt;
  auto status = checked_status(answer);
  // The dual method gives Farkas rays, and ends exactly on a vertex.
  if (status ? status == LpStatus::optimal && is_off_vertex(*clp_)
             : clp_->isProvenPrimalInfeasible() || clp_->isProvenOptimal()) {
    if (!call_guarded([&] { clp_->dual(0, 1); })) return std::nullopt;
    status = checked_status(answer);
  }
  starts_dual_ = status != LpStatus::unbounded;
  return status;
}

// A small dual that is the difference of large costs has few right digits. The reduced costs hold what is
// missing, so an LP with those as its costs, magnified, gives the correction (iterative refinement).
std::optional<LpStatus> ClpSolver::solve_magnified(Answer& answer) {
  constexpr double factor = 0x1p30;
  constexpr long double largest_cost = 1024;  // Of a larger one, only the sign matters.
  if (!clp_->isProvenOptimal()) return std::nullopt;
  std::vector<double> duals(clp_->getRowPrice(), clp_->getRowPrice() + lp_.bounds.rows.size());
  std::vector<long double> reduced(lp_.cost.begin(), lp_.cost.end());
  Bounds bounds = lp_.bounds;
  for (int r = 0; r < length(duals); ++r) {
    const double end = duals[r] > 0 ? bounds.rows[r].lower : bounds.rows[r].upper;
    if (std::abs(duals[r]) <= tol::row || std::isinf(end)) {
      duals[r] = 0;
      continue;
    }
    bounds.rows[r] = exactly(end);
    for (const Term& term : lp_.matrix.row(r))
      reduced[term.index] -= static_cast<long double>(duals[r]) * term.coefficient;
  }
  std::vector<double> cost;
  cost.reserve(reduced.size());
  for (const long double value : reduced)
    cost.push_back(static_cast<double>(std::clamp(factor * value, -largest_cost, largest_cost)));
  std::unique_ptr<ClpSimplex> fine = make_clp(lp_.matrix, bounds, cost);
  configure(*fine);
  fine->copyinStatus(clp_->statusArray());
  if (!guarded([&] { fine->primal(); })) abandon(fine.release());
  if (!fine || !fine->isProvenOptimal()) return std::nullopt;
  add_scaled(duals, 1 / factor, {fine->getRowPrice(), duals.size()});
  if (!accept_point(lp_, {fine->getColSolution(), cost.size()}, answer) || !accept_duals(lp_, duals, answer))
    return std::nullopt;
  return LpStatus::optimal;
}

std::optional<LpStatus> ClpSolver::solve_cold(Answer& answer) {
  // Clp calls some unbounded LPs infeasible, but not once it is at a feasible point.
  clp_ = make_clp(lp_.matrix, lp_.bounds, {});
  configure(*clp_);
  clp_->scaling(lp_.careful ? 2 : 0);
  if (!call_guarded([&] { clp_->primal(); })) return std::nullopt;
  const bool feasible = clp_->isProvenOptimal();
  for (int j = 0; j < length(lp_.cost); ++j) clp_->setObjectiveCoefficient(j, lp_.cost[j]);
  if (feasible && !call_guarded([&] { clp_->primal(); })) return std::nullopt;
  const auto status = checked_status(answer);
  const Basis reached = basis();
  load();
  set_basis(reached);
  return status;
}

std::optional<LpStatus> ClpSolver::checked_status(Answer& answer) {
  const std::span point(clp_->getColSolution(), lp_.cost.size());
  if (clp_->isProvenOptimal()) {
    if (accept_point(lp_, point, answer) &&
        accept_duals(lp_, {clp_->getRowPrice(), lp_.bounds.rows.size()}, answer))
      return LpStatus::optimal;
  } else if (clp_->isProvenPrimalInfeasible()) {
    if (accept_farkas_ray(lp_, take(clp_->infeasibilityRay(), length(lp_.bounds.rows)), answer))
      return LpStatus::infeasible;
  } else if (clp_->isProvenDualInfeasible()) {
    if (accept_ray(lp_, take(clp_->unboundedRay(), length(lp_.cost)), answer) &&
        accept_point(lp_, point, answer))
      return LpStatus::unbounded;
  }
  Stop::poll();
  return std::nullopt;
}

}  // namespace nasp
