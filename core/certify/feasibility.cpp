#include "core/certify/feasibility.hpp"

#include "core/base/error.hpp"
#include "core/lp/simplex.hpp"

namespace nasp {
namespace {

double largest_coefficient(const Constraint& constraint) {
  double largest = 0;
  for (const Term& term : constraint.terms) largest = std::max(largest, std::abs(term.coefficient));
  return largest;
}

/// A constraint's value. Small coefficients are scaled up, so that they do not excuse a violation.
double slack(const Constraint& constraint, std::span<const double> x) {
  Sum sum = dot(constraint.terms, x);
  sum.add(constraint.constant);
  const double unit = largest_coefficient(constraint);
  return sum.value / ((unit > 0 ? std::min(1.0, unit) : 1) + sum.size);
}

double distance(double from, double to) {
  return std::isinf(from - to) ? infinity : (from - to) / (1 + std::abs(from) + std::abs(to));
}

/// The least total distance of the targets from a combination of the tight constraints' normals.
double distance_from_cone(const Follower& follower, std::span<const double> x,
                          std::span<const Interval> targets, double tolerance) {
  Polyhedron fit;
  std::vector<std::vector<Term>> rows(targets.size());
  for (const Constraint& constraint : follower.constraints) {
    if (!constraint.equality && slack(constraint, x) > tolerance) continue;
    const int multiplier = fit.add_column(constraint.equality ? unrestricted : nonnegative);
    // The leader's terms are no part of the normal, and must not set its scale.
    Constraint normal;
    for (const Term& term : constraint.terms) {
      if (const int own = follower.position(term.index); own >= 0)
        normal.terms.push_back({own, term.coefficient});
    }
    const double unit = largest_coefficient(normal);
    for (const Term& term : normal.terms) rows[term.index].push_back({multiplier, term.coefficient / unit});
  }
  std::vector<double> residuals(fit.columns.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (const double sign : {1.0, -1.0}) rows[k].push_back({fit.add_column(nonnegative), sign});
    fit.add_row(rows[k], targets[k]);
  }
  residuals.resize(fit.columns.size(), 1);
  Simplex lp(fit, residuals, {});
  if (lp.solve() != LpStatus::optimal) throw NumericalError("a follower's optimality could not be checked");
  return lp.objective();
}

double error_of(const Player& player, const Follower& follower, std::span<const double> x, double tolerance) {
  // Each slope must be a combination of normals, and a tight bound lifts one side of that equation. Slopes
  // that no constraint ties to others are measured alone, so that a steep one does not excuse a shallow one.
  const std::vector<Constraint> slopes = gradient(follower);
  const std::vector<bool> tied = in_constraints(follower);
  std::vector<Interval> targets(slopes.size(), unrestricted);
  double error = 0;
  double tied_size = 0;
  bool needs_normals = false;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    Sum slope = dot(slopes[k].terms, x);
    slope.add(slopes[k].constant);
    const double size = slope.size + std::min(1.0, largest_coefficient(slopes[k]));
    const int variable = follower.variables[k];
    const Interval bounds = player.variables[variable].bounds;
    const Interval target{distance(x[variable], bounds.lower) <= tolerance ? -infinity : slope.value,
                          distance(bounds.upper, x[variable]) <= tolerance ? infinity : slope.value};
    const double miss = std::max({0.0, target.lower, -target.upper});
    if (tied[k]) {
      targets[k] = target;
      tied_size = std::max(tied_size, size);
      needs_normals = needs_normals || miss > 0;
    } else if (miss > 0) {
      error = std::max(error, miss / size);
    }
  }
  if (!needs_normals) return error;
  for (Interval& target : targets) target = {target.lower / tied_size, target.upper / tied_size};
  return std::max(error, distance_from_cone(follower, x, targets, tolerance));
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
