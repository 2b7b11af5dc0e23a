#include "core/prepare/presolve.hpp"

#include <map>
#include <numeric>
#include <set>

namespace nasp {
namespace {

/// The least value of sign * (terms + constant) within the bounds, with one variable held at a value.
Sum least_of(const Constraint& constraint, double sign, const std::vector<Interval>& bounds, int held = -1,
             double value = 0) {
  Sum least;
  least.add(sign * constraint.constant);
  for (const auto& [v, coefficient] : constraint.terms) {
    const double slope = sign * coefficient;
    least.add(slope * (v == held ? value : slope > 0 ? bounds[v].lower : bounds[v].upper));
  }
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

/// A part of a follower's problem that shares no constraint with the rest.
struct Part {
  std::vector<Term> gap;  ///< Its cost less the most that its dual objective can be.
  std::set<int> seen;     ///< The leader's variables in its constraints.
  Identity identity;
  int constraints = 0;
  bool is_linear = true;
};

/// The inequality of Kleinert and Schmidt. It is tight where the leader's variables are at the bounds that
/// are worst for the follower, so with few of them it leaves little to branch on.
void add_duality(const Player& player, const Follower& follower, const FollowerMultipliers& multipliers,
                 const KktSystem& system, Problem& problem) {
  Polyhedron& lp = problem.lpcc.relaxation;
  constexpr std::size_t most_seen = 3;
  constexpr int least_constraints = 8;
  if (length(follower.constraints) < least_constraints) return;
  const std::vector<int> part_of = parts_of(follower);
  const std::vector<Constraint> slopes = gradient(follower);
  std::map<int, Part> parts;
  for (int k = 0; k < length(part_of); ++k) {
    Part& part = parts[part_of[k]];
    const Interval bounds = player.variables[follower.variables[k]].bounds;
    part.identity.push_back({follower.variables[k], 1});
    part.is_linear = part.is_linear && slopes[k].terms.empty();
    part.gap.push_back({system.column_of[follower.variables[k]], slopes[k].constant});
    if (std::isfinite(bounds.lower))
      part.gap.push_back({multipliers.of_lower[k], -bounds.lower * multipliers.bound_units[k]});
    if (std::isfinite(bounds.upper))
      part.gap.push_back({multipliers.of_upper[k], bounds.upper * multipliers.bound_units[k]});
  }
  for (std::size_t c = 0; c < follower.constraints.size(); ++c) {
    const Constraint& constraint = follower.constraints[c];
    const auto own = std::find_if(constraint.terms.begin(), constraint.terms.end(),
                                  [&](const Term& term) { return follower.position(term.index) >= 0; });
    if (own == constraint.terms.end()) continue;
    Part& part = parts[part_of[follower.position(own->index)]];
    Sum least;
    least.add(constraint.constant);
    for (const auto& [v, coefficient] : constraint.terms) {
      if (follower.position(v) >= 0) continue;
      const Interval bounds = player.variables[v].bounds;
      least.add(coefficient * (coefficient > 0 ? bounds.lower : bounds.upper));
      part.seen.insert(v);
      part.is_linear = part.is_linear && !constraint.equality && std::isfinite(least.value);
    }
    part.gap.push_back(
        {multipliers.of_constraints[c], least.beyond(tol::rounding) * multipliers.constraint_units[c]});
    ++part.constraints;
  }
  for (auto& [name, part] : parts) {
    if (!part.is_linear || part.seen.size() > most_seen || part.constraints < least_constraints) continue;
    combine(part.gap);
    lp.add_row(part.gap, at_most(0));
    problem.dualities.push_back(std::move(part.identity));
  }
  lp.scale_rows();
}

}  // namespace

Problem presolved(const Player& player, const KktSystem& system, bool duality) {
  Problem problem{{system.problem, {}}, {}, {}};
  std::vector<Interval> bounds;
  bounds.reserve(player.variables.size());
  for (const Variable& variable : player.variables) bounds.push_back(variable.bounds);
  for (std::size_t f = 0; f < player.followers.size(); ++f) {
    drop_implied(player.followers[f], system.multipliers[f], bounds, problem.lpcc.relaxation);
    if (duality) add_duality(player, player.followers[f], system.multipliers[f], system, problem);
  }
  return problem;
}

}  // namespace nasp
