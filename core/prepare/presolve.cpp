#include "core/prepare/presolve.hpp"

#include <map>
#include <set>

#include "core/prepare/convexify.hpp"

namespace nasp {
namespace {

/// The least value of sign * (terms + constant) within the bounds, with one variable held at a value.
Sum least_of(const Constraint& constraint, double sign, const std::vector<Interval>& bounds, int held = -1,
             double value = 0) {
  Sum least = least_of_others(constraint.terms, sign, -1,
                              [&](int v) { return v == held ? exactly(value) : bounds[v]; });
  least.add(sign * constraint.constant);
  return least;
}

bool is_nonnegative(Sum sum) { return std::isfinite(sum.value) && sum.beyond(tol::rounding) >= 0; }

/// `bounds` loses those that are dropped, so that no two imply each other away. The leader's rows have no
/// part in this, as the follower does not heed them.
void drop_implied(const Follower& follower, const FollowerMultipliers& multipliers,
                  std::vector<Interval>& bounds, Polyhedron& lp) {
  std::vector<const Constraint*> kept;
  for (std::size_t c = 0; c < follower.constraints.size(); ++c) {
    const Constraint& constraint = follower.constraints[c];
    if (!constraint.equality && is_nonnegative(least_of(constraint, 1, bounds))) {
      lp.columns[multipliers.of_constraints[c]] = exactly(0);
    } else if (constraint.terms.size() <= 1000) {
      kept.push_back(&constraint);
    }
  }
  for (const Constraint* constraint : kept) {
    for (const auto& [v, coefficient] : constraint->terms) {
      const int own = follower.position(v);
      for (const double sign : {1.0, -1.0}) {
        if (own < 0 || (sign < 0 && !constraint->equality)) continue;
        // With the variable at this bound, the constraint has no room left for it to go on.
        const bool upper = sign * coefficient < 0;
        double& bound = upper ? bounds[v].upper : bounds[v].lower;
        if (std::isinf(bound) || !is_nonnegative(least_of(*constraint, -sign, bounds, v, bound))) continue;
        lp.columns[(upper ? multipliers.of_upper : multipliers.of_lower)[own]] = exactly(0);
        bound = upper ? infinity : -infinity;
      }
    }
  }
}

/// The inequality of Kleinert and Schmidt: an identity with each of the leader's variables at the bound that
/// is worst for the follower. With few of them it leaves little to branch on. Empty if there is none.
std::vector<Term> duality_row(const Player& player, const KktSystem& system, const Derived& identity) {
  constexpr std::size_t most_seen = 3;
  std::map<int, Sum> sums;
  std::set<int> seen;
  for (const auto& [first, second, coefficient] : identity.terms) {
    if (first == one) {
      sums[second].add(coefficient);
      continue;
    }
    const auto variable =
        std::find(system.column_of.begin(), system.column_of.end(), first) - system.column_of.begin();
    const Interval bounds = player.variables[variable].bounds;
    sums[second].add(coefficient * (coefficient > 0 ? bounds.lower : bounds.upper));
    seen.insert(first);
    if (second < system.primal || system.problem.relaxation.columns[second] != nonnegative ||
        seen.size() > most_seen || std::isinf(sums[second].size))
      return {};
  }
  std::vector<Term> row;
  for (const auto& [column, sum] : sums) {
    if (sum.beyond(tol::rounding) != 0) row.push_back({column, sum.value});
  }
  return row;
}

}  // namespace

Problem presolved(const Player& player, const KktSystem& system, bool duality) {
  Problem problem{{system.problem, {}}, {}, {}};
  std::vector<Interval> bounds;
  bounds.reserve(player.variables.size());
  for (const Variable& variable : player.variables) bounds.push_back(variable.bounds);
  Polyhedron& lp = problem.lpcc.relaxation;
  for (std::size_t f = 0; f < player.followers.size(); ++f)
    drop_implied(player.followers[f], system.multipliers[f], bounds, lp);
  constexpr int least_constraints = 8;
  for (Derived& part : duality ? identities_of(player, system, least_constraints) : std::vector<Derived>()) {
    const std::vector<Term> row =
        part.constraints < least_constraints ? std::vector<Term>() : duality_row(player, system, part);
    if (row.empty()) continue;
    lp.add_row(row, at_most(0));
    problem.dualities.push_back(std::move(part.identity));
  }
  if (!problem.dualities.empty()) lp.scale_rows();
  return problem;
}

}  // namespace nasp
