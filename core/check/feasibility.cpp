#include "core/check/feasibility.hpp"

#include "core/check/conditions.hpp"

namespace nasp {
namespace {

double grain_of(const Player& player, const Constraint& constraint) {
  double grain = 0;
  for (const Term& term : constraint.terms)
    grain += std::abs(term.coefficient) * player.variables[term.index].grain;
  return grain;
}

/// The value, less what the grains of its variables can account for.
Sum value_of(const Player& player, const Constraint& constraint, std::span<const double> x) {
  Sum sum = dot(constraint.terms, x);
  sum.add(constraint.constant);
  const double grain = grain_of(player, constraint);
  sum.value -= std::clamp(sum.value, -grain, grain);
  return sum;
}

double distance(double from, double to, double grain) {
  if (std::isinf(from - to)) return infinity;
  return Sum{from - to - std::clamp(from - to, -grain, grain), std::abs(from) + std::abs(to)}.share();
}

bool is_within(const Polyhedron& lp, std::span<const double> point) {
  bool holds = point.size() == lp.columns.size();
  for (std::size_t j = 0; holds && j < point.size(); ++j)
    holds = lp.columns[j].lower <= point[j] && point[j] <= lp.columns[j].upper;
  for (int r = 0; holds && r < length(lp.rows); ++r) {
    const auto [value, size] = dot(lp.row(r), point);
    holds = std::abs(value - std::clamp(value, lp.rows[r].lower, lp.rows[r].upper)) <= tol::margin * size;
  }
  return holds;
}

/// What the multipliers of a follower's constraints must add up to in one of its variables.
struct Target {
  Interval range;
  double size = 0;  ///< Of the terms of the slope.
};

/// Some of a follower's variables, by their places among those, and all constraints that hold any of them.
struct Section {
  std::vector<int> variables;
  std::vector<const Constraint*> constraints;
};

/// The parts of a follower, put together to a size that is worth an LP. `rows` receives the place of each
/// variable in its section.
std::vector<Section> sections_of(const Follower& follower, std::vector<int>& rows) {
  constexpr int worth_an_lp = 24;
  const std::vector<int> parts = parts_of(follower);
  std::vector<int> section_of(parts.size(), -1);
  std::vector<Section> sections;
  for (int k = 0; k < length(parts); ++k) {
    if (sections.empty() || (section_of[parts[k]] < 0 && length(sections.back().variables) >= worth_an_lp))
      sections.emplace_back();
    if (section_of[parts[k]] < 0) section_of[parts[k]] = length(sections) - 1;
    std::vector<int>& variables = sections[section_of[parts[k]]].variables;
    rows.push_back(length(variables));
    variables.push_back(k);
  }
  for (const Constraint& constraint : follower.constraints) {
    const auto own =
        std::ranges::find_if(constraint.terms, [&](Term term) { return follower.position(term.index) >= 0; });
    if (own != constraint.terms.end())
      sections[section_of[parts[follower.position(own->index)]]].constraints.push_back(&constraint);
  }
  return sections;
}

/// The least share of its own terms by which some slope misses a combination of the tight constraints'
/// normals.
double distance_from_cone(const Player& player, const Follower& follower, const Section& section,
                          std::span<const int> places, std::span<const double> x,
                          std::span<const Target> targets, double tolerance, const check::Adviser& advise) {
  Polyhedron fit;
  // The share is counted from 1 in this unit, so that each row has a term beside which noise in a slope is
  // small.
  constexpr double share_unit = 1e-3;
  const int share = fit.add_column(at_least(1));
  std::vector<std::vector<Term>> rows(section.variables.size());
  for (const Constraint* own_constraint : section.constraints) {
    const Constraint& constraint = *own_constraint;
    if (!constraint.equality && value_of(player, constraint, x).share() > tolerance) continue;
    std::vector<Term> normal;
    double unit = infinity;
    for (const Term& term : constraint.terms) {
      const int own = follower.position(term.index);
      if (own < 0) continue;
      normal.push_back({places[own], term.coefficient});
      if (targets[own].size > 0) unit = std::min(unit, targets[own].size / std::abs(term.coefficient));
    }
    const int multiplier = fit.add_column(constraint.equality ? unrestricted : nonnegative);
    for (const Term& term : normal)
      rows[term.index].push_back(
          {multiplier, term.coefficient * (std::isinf(unit) ? 1 : power_of_two(unit))});
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Target& target = targets[section.variables[k]];
    if (target.size == 0) {
      fit.add_row(rows[k], target.range);
      continue;
    }
    for (const double sign : {1.0, -1.0}) {
      const double end = sign > 0 ? target.range.lower : target.range.upper;
      if (std::isinf(end)) continue;
      std::vector<Term> terms = rows[k];
      const double allowance = sign * share_unit * target.size;
      terms.push_back({share, allowance});
      fit.add_row(terms, sign > 0 ? at_least(end + allowance) : at_most(end + allowance));
    }
  }
  fit.scale_rows();
  const std::vector<double> point = advise(fit, std::vector{1.0}).point;
  return is_within(fit, point) ? share_unit * (point[share] - 1) : infinity;
}

double error_of(const Player& player, const Follower& follower, std::span<const double> x, double tolerance,
                const check::Adviser& advise) {
  // Each slope must be a combination of normals, and a tight bound lifts one side of that equation. Each is
  // measured against its own terms, so that a steep one does not excuse a shallow one.
  const std::vector<Constraint> slopes = check::slopes_of(follower);
  std::vector<Target> targets;
  double error = 0;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    Sum slope = dot(slopes[k].terms, x);
    slope.add(slopes[k].constant);
    const double blur = grain_of(player, slopes[k]);
    const double value = x[follower.variables[k]];
    const Variable& variable = player.variables[follower.variables[k]];
    const Interval range{
        distance(value, variable.bounds.lower, variable.grain) <= tolerance ? -infinity : slope.value - blur,
        distance(variable.bounds.upper, value, variable.grain) <= tolerance ? infinity : slope.value + blur};
    targets.push_back({range, slope.size});
    error = std::max(error, Sum{std::max({0.0, range.lower, -range.upper}), slope.size}.share());
  }
  if (error < tol::accumulated || follower.constraints.empty()) return error;
  std::vector<int> places;
  error = 0;
  for (const Section& section : sections_of(follower, places))
    error =
        std::max(error, distance_from_cone(player, follower, section, places, x, targets, tolerance, advise));
  return error;
}

}  // namespace

double constraint_error(const Player& player, std::span<const double> x) {
  double error = 0;
  for (std::size_t v = 0; v < x.size(); ++v) {
    if (!std::isfinite(x[v])) return infinity;
    const Interval bounds = player.variables[v].bounds;
    const double grain = player.variables[v].grain;
    error = std::max({error, -distance(x[v], bounds.lower, grain), -distance(bounds.upper, x[v], grain)});
    if (const double step = player.variables[v].step; step != 0)
      error = std::max(error, std::abs(std::remainder(x[v], step)) / step);
  }
  const auto check = [&](const std::vector<Constraint>& constraints) {
    for (const Constraint& constraint : constraints) {
      const double value = value_of(player, constraint, x).share();
      error = std::isnan(value) ? infinity : std::max(error, constraint.equality ? std::abs(value) : -value);
    }
  };
  check(player.constraints);
  for (const Follower& follower : player.followers) check(follower.constraints);
  return error;
}

double follower_error(const Player& player, std::span<const double> x, double tolerance,
                      const check::Adviser& advise) {
  double error = 0;
  for (const Follower& follower : player.followers) {
    error = std::max(error, error_of(player, follower, x, tolerance, advise));
    if (error > tolerance) break;
  }
  return error;
}

bool is_recession(const Player& player, std::span<const double> direction, double tolerance) {
  for (std::size_t v = 0; v < direction.size(); ++v) {
    const Interval bounds = player.variables[v].bounds;
    if (direction[v] != 0 && std::isfinite(direction[v] > 0 ? bounds.upper : bounds.lower)) return false;
  }
  const auto allows = [&](const Constraint& constraint) {
    const double change = dot(constraint.terms, direction).beyond(tolerance);
    return constraint.equality ? change == 0 : change >= 0;
  };
  const auto all_allow = [&](const auto& owner) {
    return std::all_of(owner.constraints.begin(), owner.constraints.end(), allows);
  };
  return all_allow(player) && std::all_of(player.followers.begin(), player.followers.end(), all_allow);
}

}  // namespace nasp
