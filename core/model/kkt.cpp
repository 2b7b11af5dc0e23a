#include "core/model/kkt.hpp"

#include <map>
#include <optional>

namespace nasp {
namespace {

/// A power of two that brings the coefficients nearer to 1 if all are large or all are small. Tolerances
/// are absolute, so the units of a constraint must not matter.
double unit_of(std::span<const Term> terms) {
  double smallest = infinity;
  double largest = 0;
  for (const Term& term : terms) {
    smallest = std::min(smallest, std::abs(term.coefficient));
    largest = std::max(largest, std::abs(term.coefficient));
  }
  return terms.empty() ? 1 : power_of_two(std::clamp(1.0, smallest, largest));
}

Constraint divided(Constraint constraint, double unit) {
  for (Term& term : constraint.terms) term.coefficient /= unit;
  constraint.constant /= unit;
  return constraint;
}

Constraint in_own_units(const Constraint& constraint) {
  return divided(constraint, unit_of(constraint.terms));
}

double unit_of_slopes(std::span<const Constraint* const> slopes) {
  std::vector<Term> all;
  for (const Constraint* slope : slopes) all.insert(all.end(), slope->terms.begin(), slope->terms.end());
  if (all.empty()) {
    for (const Constraint* slope : slopes) all.push_back({length(all), slope->constant});
    combine(all);
  }
  return unit_of(all);
}

/// The slopes of variables in the follower's constraints share multipliers, and so a unit. Others have their
/// own.
std::vector<Constraint> scaled_gradient(const Follower& follower) {
  std::vector<Constraint> slopes = gradient(follower);
  const std::vector<bool> tied = in_constraints(follower);
  std::vector<const Constraint*> shared;
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    if (tied[k]) shared.push_back(&slopes[k]);
  }
  const double shared_unit = unit_of_slopes(shared);
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    const Constraint* alone = &slopes[k];
    const double unit = tied[k] ? shared_unit : unit_of_slopes({&alone, 1});
    slopes[k] = divided(std::move(slopes[k]), unit);
  }
  return slopes;
}

/// gradient = sum of multiplier * normal, and each multiplier is complementary to its constraint.
void add_follower(const Follower& follower, Lpcc& problem) {
  Polyhedron& lp = problem.relaxation;
  std::vector<Constraint> stationarity = scaled_gradient(follower);
  for (int k = 0; k < length(follower.variables); ++k) {
    const int variable = follower.variables[k];
    for (const bool upper : {false, true}) {
      const Slack slack{variable, false, upper};
      if (std::isinf(problem.bound(slack))) continue;
      const int multiplier = lp.add_column(nonnegative);
      stationarity[k].terms.push_back({multiplier, upper ? 1.0 : -1.0});
      problem.pairs.push_back({slack, Slack::of_column(multiplier)});
    }
  }
  for (const Constraint& written : follower.constraints) {
    const Constraint constraint = in_own_units(written);
    const int row = lp.add_row(constraint.terms, constraint.range());
    const int multiplier = lp.add_column(constraint.equality ? unrestricted : nonnegative);
    for (const Term& term : constraint.terms) {
      if (const int own = follower.position(term.index); own >= 0)
        stationarity[own].terms.push_back({multiplier, -term.coefficient});
    }
    if (!constraint.equality) problem.pairs.push_back({Slack::of_row(row), Slack::of_column(multiplier)});
  }
  for (const Constraint& row : stationarity) lp.add_row(row.terms, row.range());
}

/// Followers who share a market have nearly equal stationarity rows. Their differences say the same,
/// sparsely. All are taken from one row, as a chain of differences would add up rounding errors.
Polyhedron with_sparse_equations(const Polyhedron& lp) {
  constexpr std::size_t long_row = 12;
  Polyhedron sparse{lp.columns, {}, {}, {}};
  int pivot = -1;
  for (int r = 0; r < length(lp.rows); ++r) {
    const bool is_long_equation = lp.rows[r].lower == lp.rows[r].upper && lp.row(r).size() >= long_row;
    std::vector<Term> difference(lp.row(r).begin(), lp.row(r).end());
    if (is_long_equation && pivot >= 0) {
      for (const Term& term : lp.row(pivot)) difference.push_back({term.index, -term.coefficient});
      combine(difference);
    }
    if (3 * difference.size() < 2 * lp.row(r).size()) {
      sparse.add_row(difference, exactly(lp.rows[r].lower - lp.rows[pivot].lower));
    } else {
      sparse.add_row(lp.row(r), lp.rows[r]);
      if (is_long_equation) pivot = r;
    }
  }
  return sparse;
}

/// For each primal column that no pair touches, its entries by row; nothing for the others.
std::vector<std::optional<std::vector<Term>>> unpaired_columns(const KktSystem& system) {
  std::vector<std::optional<std::vector<Term>>> columns(system.primal, std::vector<Term>());
  for (const Pair& pair : system.problem.pairs) {
    if (!pair.first.is_row) columns[pair.first.index].reset();
  }
  const Polyhedron& lp = system.problem.relaxation;
  for (int r = 0; r < length(lp.rows); ++r) {
    for (const Term& term : lp.row(r)) {
      if (term.index < system.primal && columns[term.index])
        columns[term.index]->push_back({r, term.coefficient});
    }
  }
  return columns;
}

KktSystem pooled(const KktSystem& system) {
  const Polyhedron& lp = system.problem.relaxation;
  auto entries = unpaired_columns(system);
  KktSystem result;
  Polyhedron& merged = result.problem.relaxation;
  std::map<std::pair<double, std::vector<Term>>, int> pools;
  std::vector<int> target(lp.columns.size(), -1);  // -1 for all of a pool but its first
  for (int j = 0; j < length(lp.columns); ++j) {
    const Interval bounds = lp.columns[j];
    int column = length(merged.columns);
    if (j < system.primal && entries[j] && (bounds == nonnegative || bounds == exactly(0))) {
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
  return result;
}

}  // namespace

KktSystem kkt_system(const Player& player, bool pool) {
  KktSystem system;
  Polyhedron& lp = system.problem.relaxation;
  for (const Variable& variable : player.variables)
    system.column_of.push_back(lp.add_column(variable.bounds));
  system.primal = length(lp.columns);
  for (const Constraint& written : player.constraints) {
    const Constraint constraint = in_own_units(written);
    lp.add_row(constraint.terms, constraint.range());
  }
  for (const Follower& follower : player.followers) add_follower(follower, system.problem);
  if (pool) system = pooled(system);
  lp = with_sparse_equations(lp);
  return system;
}

std::vector<double> column_costs(const KktSystem& system, std::span<const double> variable_costs) {
  std::vector<double> costs(system.primal, infinity);
  for (std::size_t v = 0; v < variable_costs.size(); ++v) {
    costs[system.column_of[v]] = std::min(costs[system.column_of[v]], variable_costs[v]);
  }
  return costs;
}

std::vector<double> variable_values(const KktSystem& system, std::span<const double> columns,
                                    std::span<const double> variable_costs) {
  std::vector<double> cheapest = column_costs(system, variable_costs);
  std::vector<double> values(variable_costs.size());
  for (std::size_t v = 0; v < values.size(); ++v) {
    const int column = system.column_of[v];
    if (variable_costs[v] != cheapest[column]) continue;
    values[v] = columns[column];
    cheapest[column] = -infinity;
  }
  return values;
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
    }
    for (Term& term : *entries[j]) term.coefficient = -term.coefficient;
    opposites.emplace(std::move(*entries[j]), j);
  }
  return rays;
}

}  // namespace nasp
