#include "core/prepare/kkt.hpp"

#include <map>
#include <optional>

#include "core/base/stop.hpp"
#include "core/prepare/integers.hpp"
#include "core/prepare/shared_sums.hpp"
#include "core/prepare/sizes.hpp"
#include "core/prepare/units.hpp"

namespace nasp {
namespace {

/// The units of a follower's multipliers, in which they balance the gradient at a typical size.
struct MultiplierUnits {
  MultiplierUnits(const Follower& follower, const std::vector<Constraint>& slopes)
      : of_constraints(follower.constraints.size()) {
    for (const Constraint& slope : slopes)
      of_bounds.push_back(
          std::max(largest_coefficient(slope.terms), std::abs(slope.constant) / typical_size));
    // A variable without a slope takes its unit from its constraints, and hands it on to others.
    for (int wave = 0; wave < 4; ++wave) {
      for (std::size_t c = 0; c < of_constraints.size(); ++c) {
        if (of_constraints[c] == 0) elect(follower, c, /*must=*/wave == 3);
      }
    }
  }

  void elect(const Follower& follower, std::size_t c, bool must) {
    std::vector<Term> normal;
    std::vector<double> votes;
    for (const Term& term : follower.constraints[c].terms) {
      const int own = follower.position(term.index);
      if (own < 0) continue;
      normal.push_back({own, std::abs(term.coefficient)});
      if (of_bounds[own] > 0) votes.push_back(of_bounds[own] / std::abs(term.coefficient));
    }
    if (votes.empty() && !must) return;
    of_constraints[c] = power_of_two(votes.empty() ? 1 : median_vote(votes));
    for (const auto& [own, coefficient] : normal) {
      if (of_bounds[own] == 0) of_bounds[own] = coefficient * of_constraints[c];
    }
  }

  std::vector<double> of_bounds;  ///< For each variable; 0 if any will do.
  std::vector<double> of_constraints;
};

/// gradient = sum of multiplier * normal, and each multiplier is complementary to its constraint.
FollowerMultipliers add_follower(const Follower& follower, Lpcc& problem) {
  Polyhedron& lp = problem.relaxation;
  std::vector<Constraint> stationarity = gradient(follower);
  const MultiplierUnits units(follower, stationarity);
  FollowerMultipliers multipliers;
  multipliers.constraint_units = units.of_constraints;
  for (int k = 0; k < length(follower.variables); ++k) {
    const double unit = multipliers.bound_units.emplace_back(power_of_two(units.of_bounds[k]));
    for (const bool upper : {false, true}) {
      const Slack slack{follower.variables[k], false, upper};
      const int multiplier = std::isinf(problem.bound(slack)) ? -1 : lp.add_column(nonnegative);
      (upper ? multipliers.of_upper : multipliers.of_lower).push_back(multiplier);
      if (multiplier < 0) continue;
      stationarity[k].terms.push_back({multiplier, upper ? unit : -unit});
      problem.pairs.push_back({slack, Slack::of_column(multiplier)});
    }
  }
  for (std::size_t c = 0; c < follower.constraints.size(); ++c) {
    const Constraint& constraint = follower.constraints[c];
    const int row = lp.add_row(constraint.terms, constraint.range());
    const int multiplier = lp.add_column(constraint.equality ? unrestricted : nonnegative);
    multipliers.of_constraints.push_back(multiplier);
    for (const Term& term : constraint.terms) {
      if (const int own = follower.position(term.index); own >= 0)
        stationarity[own].terms.push_back({multiplier, -term.coefficient * units.of_constraints[c]});
    }
    if (!constraint.equality) problem.pairs.push_back({Slack::of_row(row), Slack::of_column(multiplier)});
  }
  for (const Constraint& row : stationarity) lp.add_row(row.terms, row.range());
  return multipliers;
}

/// For each primal column that no pair touches, its entries by row and then in the Hessian; nothing for the
/// others.
std::vector<std::optional<std::vector<Term>>> unpaired_columns(const KktSystem& system) {
  std::vector<std::optional<std::vector<Term>>> columns(system.primal, std::vector<Term>());
  for (const Pair& pair : system.problem.pairs) {
    if (!pair.first.is_row && pair.first.index < system.primal) columns[pair.first.index].reset();
  }
  for (const IntegerColumn& integer : system.problem.integers) columns[integer.column].reset();
  const Polyhedron& lp = system.problem.relaxation;
  for (auto& column : columns) {
    if (column) column->reserve(1 + lp.entries.size() / columns.size());
  }
  for (int r = 0; r < length(lp.rows); ++r) {
    for (const Term& term : lp.row(r)) {
      if (term.index < system.primal && columns[term.index])
        columns[term.index]->push_back({r, term.coefficient});
    }
  }
  for (const auto& [first, second, coefficient] : system.products) {
    const int rows = length(lp.rows);
    if (columns[first])
      columns[first]->push_back({rows + second, first == second ? 2 * coefficient : coefficient});
    if (columns[second] && first != second) columns[second]->push_back({rows + first, coefficient});
  }
  return columns;
}

KktSystem pooled(const Player& player, KktSystem system) {
  const Polyhedron& lp = system.problem.relaxation;
  auto entries = unpaired_columns(system);
  KktSystem result;
  Polyhedron& merged = result.problem.relaxation;
  merged.reserve_like(lp);
  std::map<std::pair<double, std::vector<Term>>, int> pools;
  std::vector<int> target(lp.columns.size(), -1);  // -1 for all of a pool but its first
  for (int j = 0; j < length(lp.columns); ++j) {
    const Interval bounds = lp.columns[j];
    int column = length(merged.columns);
    if (j < system.primal && entries[j] && player.variables[j].step == 0 &&
        (bounds == nonnegative || bounds == exactly(0))) {
      column = pools.try_emplace({bounds.upper, std::move(*entries[j])}, column).first->second;
    }
    if (column == length(merged.columns)) target[j] = merged.add_column(bounds);
    if (j < system.primal) {
      result.column_of.push_back(column);
      result.primal = length(merged.columns);
    }
  }
  std::vector<Term> terms;
  for (int r = 0; r < length(lp.rows); ++r) {
    terms.clear();
    for (const Term& term : lp.row(r)) {
      if (target[term.index] >= 0) terms.push_back({target[term.index], term.coefficient});
    }
    merged.add_row(terms, lp.rows[r]);
  }
  result.problem.pairs = system.problem.pairs;
  for (Pair& pair : result.problem.pairs) {
    if (!pair.first.is_row) pair.first.index = target[pair.first.index];
    pair.second.index = target[pair.second.index];
  }
  for (const auto& [first, second, coefficient] : system.products) {
    if (target[first] >= 0 && target[second] >= 0)
      result.products.push_back({target[first], target[second], coefficient});
  }
  result.multipliers = std::move(system.multipliers);
  for (FollowerMultipliers& multipliers : result.multipliers) {
    for (auto* columns : {&multipliers.of_lower, &multipliers.of_upper, &multipliers.of_constraints}) {
      for (int& column : *columns) column = column < 0 ? -1 : target[column];
    }
  }
  return result;
}

}  // namespace

KktSystem plain_system(const Player& player) {
  KktSystem system;
  Polyhedron& lp = system.problem.relaxation;
  for (const Variable& variable : player.variables)
    system.column_of.push_back(lp.add_column(variable.bounds));
  system.primal = length(lp.columns);
  system.products = player.lifted;
  for (const Constraint& constraint : player.constraints) lp.add_row(constraint.terms, constraint.range());
  for (const Follower& follower : player.followers)
    system.multipliers.push_back(add_follower(follower, system.problem));
  return system;
}

KktSystem kkt_system(const Player& player, bool pool) {
  KktSystem system = plain_system(player);
  Polyhedron& lp = system.problem.relaxation;
  if (pool) system = pooled(player, std::move(system));
  lp = with_shared_sums(std::move(lp));
  lp.scale_rows();
  add_integers(player, system);
  return system;
}

std::vector<std::vector<double>> cancelling_rays(const KktSystem& system) {
  auto entries = unpaired_columns(system);
  std::map<std::vector<Term>, int> opposites;
  std::vector<std::vector<double>> rays;
  for (int j = 0; j < system.primal; ++j) {
    if (!entries[j] || entries[j]->empty() || system.problem.relaxation.columns[j].upper < infinity) continue;
    if (const auto partner = opposites.find(*entries[j]); partner != opposites.end()) {
      std::vector<double>& ray = rays.emplace_back(system.primal);
      ray[j] = ray[partner->second] = 1;
      Stop::note_work(ray.size());
    }
    for (Term& term : *entries[j]) term.coefficient = -term.coefficient;
    opposites.emplace(std::move(*entries[j]), j);
  }
  return rays;
}

}  // namespace nasp
