#include "core/check/conditions.hpp"

#include <utility>

#include "core/base/stop.hpp"

namespace nasp::check {
namespace {

using Restriction = Conditions::Restriction;

/// False if the multipliers do not fit the follower.
bool add_restrictions(const Player& player, int f, const FollowerMultipliers& multipliers,
                      Conditions& conditions) {
  const Follower& follower = player.followers[f];
  const std::size_t count = follower.variables.size();
  if (multipliers.of_lower.size() != count || multipliers.of_upper.size() != count ||
      multipliers.of_constraints.size() != follower.constraints.size())
    return false;
  for (std::size_t k = 0; k < count; ++k) {
    const int v = follower.variables[k];
    const auto [lower, upper] = player.variables[v].bounds;
    const double unit = multipliers.bound_units[k];
    if (std::isfinite(lower))
      conditions.restrictions.push_back({{v}, nullptr, {v, 1}, -lower, f, v, multipliers.of_lower[k], unit});
    if (std::isfinite(upper))
      conditions.restrictions.push_back(
          {{v, false, true}, nullptr, {v, -1}, upper, f, v, multipliers.of_upper[k], unit});
  }
  for (std::size_t c = 0; c < follower.constraints.size(); ++c) {
    const Constraint& constraint = follower.constraints[c];
    const Slack row = Slack::of_row(conditions.lp.add_row(constraint.terms, constraint.range()));
    conditions.restrictions.push_back({row,
                                       &constraint,
                                       {},
                                       constraint.constant,
                                       f,
                                       -1,
                                       multipliers.of_constraints[c],
                                       multipliers.constraint_units[c]});
  }
  return true;
}

/// The bound of a variable that a restriction stands for.
double& bound_in(std::vector<Interval>& ranges, const Restriction& bound) {
  return bound.place.to_upper ? ranges[bound.place.index].upper : ranges[bound.place.index].lower;
}

/// Gives back to `ranges` those of the player's bounds that a constraint implies. False if there is none.
bool restore_bounds(const Player& player, const Constraint& constraint, std::vector<Interval>& ranges) {
  const std::vector<Interval> implied =
      implied_ranges(constraint.terms, constraint.range(), ranges, -tol::accumulated);
  bool restored = false;
  for (std::size_t k = 0; k < implied.size(); ++k) {
    const Interval bounds = player.variables[constraint.terms[k].index].bounds;
    Interval& range = ranges[constraint.terms[k].index];
    const Interval now{implied[k].lower >= bounds.lower ? bounds.lower : range.lower,
                       implied[k].upper <= bounds.upper ? bounds.upper : range.upper};
    restored = std::exchange(range, now) != now || restored;
  }
  return restored;
}

}  // namespace

std::vector<Constraint> slopes_of(const Follower& follower) {
  Stop::note_work(follower.products.size());
  std::vector<Constraint> slopes(follower.variables.size());
  for (Constraint& slope : slopes) slope.terms.reserve(2 + follower.products.size() / slopes.size());
  for (const auto& [v, coefficient] : follower.linear) {
    if (const int k = follower.position(v); k >= 0) slopes[k].constant += coefficient;
  }
  for (const auto& [first, second, coefficient] : follower.products) {
    if (const int k = follower.position(first); k >= 0)
      slopes[k].terms.push_back({second, first == second ? 2 * coefficient : coefficient});
    if (const int k = follower.position(second); k >= 0 && first != second)
      slopes[k].terms.push_back({first, coefficient});
  }
  return slopes;
}

std::optional<Conditions> conditions_of(const Player& player, const KktSystem& system, int columns) {
  if (system.multipliers.size() != player.followers.size()) return std::nullopt;
  const int variables = length(player.variables);
  Conditions conditions{{}, {}, std::vector<int>(variables, -1)};
  Polyhedron& lp = conditions.lp;
  conditions.restrictions.reserve(columns - system.primal);
  lp.reserve_like(system.problem.relaxation);
  lp.columns.assign(variables + columns, exactly(0));
  for (int v = 0; v < variables; ++v) lp.columns[v] = player.variables[v].bounds;
  for (const Constraint& constraint : player.constraints) lp.add_row(constraint.terms, constraint.range());
  for (int f = 0; f < length(player.followers); ++f) {
    const Follower& follower = player.followers[f];
    const std::size_t first = conditions.restrictions.size();
    if (!add_restrictions(player, f, system.multipliers[f], conditions)) return std::nullopt;
    // slope = the sum of multiplier * (the derivative of the slack)
    std::vector<Constraint> rows = slopes_of(follower);
    for (Restriction& restriction : std::span(conditions.restrictions).subspan(first)) {
      if (restriction.multiplier < system.primal || restriction.multiplier >= columns ||
          !(restriction.unit > 0))
        return std::nullopt;
      Interval& range = lp.columns[restriction.multiplier += variables];
      if (std::exchange(range, restriction.is_equality() ? unrestricted : nonnegative) != exactly(0))
        return std::nullopt;
      for (const auto& [v, coefficient] : restriction.terms()) {
        const int k = follower.position(v);
        if (k < 0) continue;
        restriction.own = v;
        rows[k].terms.push_back({restriction.multiplier, -restriction.unit * coefficient});
      }
    }
    for (std::size_t k = 0; k < rows.size(); ++k)
      conditions.stationarity[follower.variables[k]] = lp.add_row(rows[k].terms, exactly(-rows[k].constant));
  }
  return conditions;
}

std::vector<Product> Conditions::terms_of(const Identity& identity) const {
  std::vector<Product> terms;
  const auto add = [&](int factor, double weight, std::span<const Term> sum, double constant) {
    Stop::note_work(sum.size());
    terms.push_back({-1, factor, weight * constant});
    for (const Term& term : sum) terms.push_back({term.index, factor, weight * term.coefficient});
  };
  std::vector<double> weights(stationarity.size());
  for (const auto& [v, weight] : identity) {
    const int row = stationarity[v];
    if (row >= 0) add(v, weights[v] = weight, lp.row(row), -lp.rows[row].lower);
  }
  for (const Restriction& one : restrictions) {
    if (one.own >= 0 && weights[one.own] != 0)
      add(one.multiplier, weights[one.own] * one.unit, one.terms(), one.constant);
  }
  return terms;
}

bool are_redundant(const Player& player, const Conditions& conditions, const std::vector<bool>& marked) {
  if (std::find(marked.begin(), marked.end(), true) == marked.end()) return true;
  const std::vector<Restriction>& all = conditions.restrictions;
  std::vector<Interval> ranges(conditions.lp.columns.begin(),
                               conditions.lp.columns.begin() + length(player.variables));
  for (int begin = 0, end = 0; begin < length(all); begin = end) {
    bool lacks_bounds = false;
    for (; end < length(all) && all[end].follower == all[begin].follower; ++end) {
      if (!marked[end] || all[end].place.is_row) continue;
      bound_in(ranges, all[end]) = all[end].place.to_upper ? infinity : -infinity;
      lacks_bounds = true;
    }
    // Presolve drops one bound after another, so they come back in the opposite order.
    for (int k = end - 1; k >= begin && lacks_bounds; --k) {
      while (!marked[k] && all[k].place.is_row && restore_bounds(player, *all[k].row, ranges))
        Stop::note_work(all[k].terms().size());
    }
    for (int k = begin; k < end; ++k) {
      if (!marked[k]) continue;
      Sum least{all[k].constant, std::abs(all[k].constant)};
      for (const auto& [v, slope] : all[k].terms())
        least.add(slope * (slope > 0 ? ranges[v].lower : ranges[v].upper));
      if (all[k].is_equality() || !std::isfinite(least.size) || least.beyond(tol::accumulated) < 0)
        return false;
    }
  }
  return true;
}

}  // namespace nasp::check
