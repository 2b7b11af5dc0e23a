#include "core/equilibrium/feasibility.hpp"

#include "core/base/error.hpp"
#include "core/lp/simplex.hpp"

namespace nasp {
namespace {

/// A constraint's value. Small coefficients are scaled up, so that they do not excuse a violation.
double slack(const Constraint& constraint, std::span<const double> x) {
  Sum sum = dot(constraint.terms, x);
  sum.add(constraint.constant);
  double unit = 0;
  for (const Term& term : constraint.terms) unit = std::max(unit, std::abs(term.coefficient));
  return sum.value / ((unit > 0 ? std::min(1.0, unit) : 1) + sum.size);
}

double distance(double from, double to) {
  return std::isinf(from - to) ? infinity : (from - to) / (1 + std::abs(from) + std::abs(to));
}

double error_of(const Player& player, const Follower& follower, std::span<const double> x, double tolerance) {
  // Row k is gradient_k = multipliers . normals_k + residual_k, and a tight bound lifts one side of it.
  const std::vector<Constraint> slopes = gradient(follower);
  std::vector<Interval> targets;
  double size = 0;
  double unit = 0;
  double error = 0;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    Sum slope = dot(slopes[k].terms, x);
    slope.add(slopes[k].constant);
    size = std::max(size, slope.size);
    unit = std::max(unit, std::abs(slopes[k].constant));
    for (const Term& term : slopes[k].terms) unit = std::max(unit, std::abs(term.coefficient));
    const int variable = follower.variables[k];
    const Interval bounds = player.variables[variable].bounds;
    targets.push_back({distance(x[variable], bounds.lower) <= tolerance ? -infinity : slope.value,
                       distance(bounds.upper, x[variable]) <= tolerance ? infinity : slope.value});
    error += std::max({0.0, targets.back().lower, -targets.back().upper});
  }
  if (error == 0) return 0;
  size += std::min(1.0, unit);
  Polyhedron fit;
  std::vector<std::vector<Term>> rows(slopes.size());
  for (const Constraint& constraint : follower.constraints) {
    if (!constraint.equality && slack(constraint, x) > tolerance) continue;
    const int multiplier = fit.add_column(constraint.equality ? unrestricted : nonnegative);
    double norm = 0;
    for (const Term& term : constraint.terms) norm = std::max(norm, std::abs(term.coefficient));
    for (const Term& term : constraint.terms) {
      const auto own = std::find(follower.variables.begin(), follower.variables.end(), term.index);
      if (own != follower.variables.end())
        rows[own - follower.variables.begin()].push_back({multiplier, term.coefficient / norm});
    }
  }
  if (fit.columns.empty()) return error / size;
  std::vector<double> residuals(fit.columns.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (const double sign : {1.0, -1.0}) rows[k].push_back({fit.add_column(nonnegative), sign});
    fit.add_row(rows[k], {targets[k].lower / size, targets[k].upper / size});
  }
  residuals.resize(fit.columns.size(), 1);
  Simplex lp(fit, residuals, {});
  if (lp.solve() != LpStatus::optimal) throw NumericalError("a follower's optimality could not be checked");
  return lp.objective();
}

}  // namespace

double constraint_error(const Player& player, std::span<const double> x) {
  double error = 0;
  for (std::size_t v = 0; v < x.size(); ++v) {
    if (!std::isfinite(x[v])) return infinity;
    const Interval bounds = player.variables[v].bounds;
    error = std::max({error, -distance(x[v], bounds.lower), -distance(bounds.upper, x[v])});
  }
  const auto check = [&](const std::vector<Constraint>& constraints) {
    for (const Constraint& constraint : constraints) {
      const double value = slack(constraint, x);
      error = std::max(error, constraint.equality ? std::abs(value) : -value);
    }
  };
  check(player.constraints);
  for (const Follower& follower : player.followers) check(follower.constraints);
  return error;
}

double follower_error(const Player& player, std::span<const double> x, double tolerance) {
  double error = 0;
  for (const Follower& follower : player.followers)
    error = std::max(error, error_of(player, follower, x, tolerance));
  return error;
}

}  // namespace nasp
