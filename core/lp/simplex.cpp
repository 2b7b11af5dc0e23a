#include "core/lp/simplex.hpp"

#include <ClpSimplex.hpp>

#include "core/base/error.hpp"
#include "core/lp/clp_model.hpp"
#include "core/lp/evidence.hpp"
#include "core/lp/guard.hpp"

namespace nasp {
namespace {

constexpr double tight = 1e-9;
constexpr double loose = 1e-7;
/// Evidence may miss by this many times the tolerance that Clp worked to.
constexpr double leeway = 10;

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

void configure(ClpSimplex& clp, double tolerance) {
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
  configure(*clp_, tight);
  tune_for_searches(*clp_);
  start_ = Start::primal;
}

void Simplex::store_cost(std::span<const double> cost) {
  // Tolerances are absolute, so costs are scaled up until the largest is 1 and, within reason, the smallest
  // is well above them.
  const double largest = max_norm(cost);
  double smallest = largest;
  for (const double value : cost) smallest = value == 0 ? smallest : std::min(smallest, std::abs(value));
  cost_unit_ = std::min(1.0, power_of_two(std::clamp(1e5 * smallest, 1e-6 * largest, largest)));
  cost_.assign(matrix_.columns.size(), 0);
  for (std::size_t j = 0; j < cost.size(); ++j) cost_[j] = cost[j] / cost_unit_;
  if (!(max_norm(cost_) < 1e24)) throw NumericalError("a cost is too large for the LP solver");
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

Bounds Simplex::optimal_face() const { return complementary_bounds(matrix_, bounds_, cost_, duals_); }

Slopes Simplex::slopes() const {
  return slopes_of(matrix_, bounds_, status_ == LpStatus::optimal ? cost_ : std::span<const double>(),
                   duals_);
}

double Simplex::proved_objective() const { return least_value(slopes(), bounds_) * cost_unit_; }

LpStatus Simplex::solve() {
  context_.check();
  std::optional<LpStatus> status;
  if (matrix_.entries.empty()) status = solve_without_matrix();
  if (!status && !context_.careful) status = solve_warm();
  if (!status) status = solve_cold(/*scaled=*/context_.careful, tight);
  if (!status && !auxiliary_) status = solve_by_parts();
  if (!status) status = solve_cold(/*scaled=*/!context_.careful, tight);
  if (!status) status = solve_cold(/*scaled=*/false, loose);
  if (!status) status = solve_cold(/*scaled=*/true, loose);
  if (!status) throw NumericalError("the LP solver gave no answer that passes its check");
  return status_ = *status;
}

bool Simplex::survives(const std::function<void()>& call) {
  if (guarded(call)) return true;
  load();
  return false;
}

std::optional<LpStatus> Simplex::solve_warm() {
  if (start_ == Start::dual) {
    if (!survives([&] { clp_->dual(0, keep_state); })) return std::nullopt;
    if (const auto status = checked_status(tight)) return status;
  }
  if (!survives([&] { clp_->primal(0, 1); })) return std::nullopt;
  auto status = checked_status(tight);
  // The dual method gives Farkas rays, and ends exactly on a vertex.
  if (status ? status == LpStatus::optimal && is_off_vertex(*clp_) : clp_->isProvenPrimalInfeasible()) {
    if (!survives([&] { clp_->dual(0, 1); })) return std::nullopt;
    status = checked_status(tight);
  }
  start_ = status == LpStatus::unbounded ? Start::primal : Start::dual;
  return status;
}

std::optional<LpStatus> Simplex::solve_cold(bool scaled, double tolerance) {
  // Clp calls some unbounded LPs infeasible, but not once it stands on a feasible point.
  clp_ = make_clp(matrix_, bounds_, {}, context_.stop);
  configure(*clp_, tolerance);
  clp_->scaling(scaled ? 2 : 0);
  if (!survives([&] { clp_->primal(); })) return std::nullopt;
  const bool feasible = clp_->isProvenOptimal();
  for (int j = 0; j < length(cost_); ++j) clp_->setObjectiveCoefficient(j, cost_[j]);
  if (feasible && !survives([&] { clp_->primal(); })) return std::nullopt;
  const auto status = checked_status(tolerance);
  const Basis reached = basis();
  load();
  set_basis(reached);
  return status;
}

std::optional<LpStatus> Simplex::solve_by_parts() {
  // Two LPs that always have an optimum supply the evidence that Clp withheld.
  // The duals of the least total violation are a Farkas ray.
  Polyhedron elastic;
  elastic.columns = bounds_.columns;
  std::vector<double> violation(elastic.columns.size());
  for (int r = 0; r < length(bounds_.rows); ++r) {
    std::vector<Term> terms(matrix_.row(r).begin(), matrix_.row(r).end());
    for (const double sign : {1.0, -1.0}) terms.push_back({elastic.add_column(nonnegative), sign});
    elastic.add_row(terms, bounds_.rows[r]);
  }
  violation.resize(elastic.columns.size(), 1);
  Polyhedron cone = matrix_;
  const auto recede = [](Interval range, double reach) {
    return Interval{std::isinf(range.lower) ? -reach : 0, std::isinf(range.upper) ? reach : 0};
  };
  for (std::size_t j = 0; j < cone.columns.size(); ++j) cone.columns[j] = recede(bounds_.columns[j], 1);
  for (std::size_t r = 0; r < cone.rows.size(); ++r) cone.rows[r] = recede(bounds_.rows[r], infinity);
  try {
    Simplex nearest(elastic, violation, context_);
    nearest.auxiliary_ = true;
    if (nearest.solve() != LpStatus::optimal) return std::nullopt;
    if (read_farkas_ray(nearest.duals_)) return LpStatus::infeasible;
    values_.assign(nearest.values_.begin(), nearest.values_.begin() + length(cost_));
    if (!is_feasible(matrix_, bounds_, values_, leeway * tight, activities_)) return std::nullopt;
    Simplex steepest(cone, cost_, context_);
    steepest.auxiliary_ = true;
    if (steepest.solve() != LpStatus::optimal || steepest.objective() > -tight) return std::nullopt;
    ray_ = steepest.values_;
    normalize(ray_);
    if (is_improving_ray(matrix_, bounds_, cost_, ray_, ray_activities_)) return LpStatus::unbounded;
  } catch (const NumericalError&) {
    // The caller has other methods left.
  }
  return std::nullopt;
}

std::optional<LpStatus> Simplex::solve_without_matrix() {
  activities_.assign(bounds_.rows.size(), 0);
  duals_ = ray_activities_ = activities_;
  for (std::size_t r = 0; r < duals_.size(); ++r) {
    if (bounds_.rows[r].lower <= tight && bounds_.rows[r].upper >= -tight) continue;
    duals_[r] = bounds_.rows[r].lower > tight ? 1 : -1;
    return LpStatus::infeasible;
  }
  values_.assign(cost_.size(), 0);
  ray_ = values_;
  LpStatus status = LpStatus::optimal;
  for (std::size_t j = 0; j < cost_.size(); ++j) {
    const Interval range = bounds_.columns[j];
    const double best = cost_[j] > 0 ? range.lower : range.upper;
    values_[j] = cost_[j] == 0 || std::isinf(best) ? std::clamp(0.0, range.lower, range.upper) : best;
    if (std::isinf(best) && std::abs(cost_[j]) > tight && status == LpStatus::optimal) {
      ray_[j] = best > 0 ? 1 : -1;
      status = LpStatus::unbounded;
    }
  }
  return status;
}

bool Simplex::read_point(double tolerance) {
  values_.assign(clp_->getColSolution(), clp_->getColSolution() + cost_.size());
  // A value just outside its bounds must not carry a row through a large coefficient.
  for (std::size_t j = 0; j < values_.size(); ++j) {
    values_[j] = std::clamp(values_[j], bounds_.columns[j].lower, bounds_.columns[j].upper);
  }
  // The dual method's artificial bounds of 1e10 leave points that far out.
  return max_norm(values_) < 1e20 && is_feasible(matrix_, bounds_, values_, leeway * tolerance, activities_);
}

/// Clp's rays come with either sign.
bool Simplex::read_farkas_ray(std::vector<double> weights) {
  duals_ = std::move(weights);
  if (proves_infeasible(matrix_, bounds_, duals_)) return true;
  for (double& weight : duals_) weight = -weight;
  return proves_infeasible(matrix_, bounds_, duals_);
}

std::optional<LpStatus> Simplex::checked_status(double tolerance) {
  if (clp_->isProvenOptimal()) {
    duals_.assign(clp_->getRowPrice(), clp_->getRowPrice() + bounds_.rows.size());
    if (read_point(tolerance) && is_optimal(matrix_, bounds_, cost_, values_, duals_, leeway * tolerance)) {
      return LpStatus::optimal;
    }
  } else if (clp_->isProvenPrimalInfeasible()) {
    if (read_farkas_ray(take(clp_->infeasibilityRay(), length(bounds_.rows)))) {
      return LpStatus::infeasible;
    }
  } else if (clp_->isProvenDualInfeasible()) {
    ray_ = take(clp_->unboundedRay(), length(cost_));
    normalize(ray_);
    if (!ray_.empty() && read_point(tolerance) &&
        is_improving_ray(matrix_, bounds_, cost_, ray_, ray_activities_)) {
      return LpStatus::unbounded;
    }
  }
  context_.check();
  return std::nullopt;
}

}  // namespace nasp
