#include "core/prepare/conditions.hpp"

namespace nasp {

std::vector<int> conditions_of(const Player& player, const KktSystem& system, const Polyhedron& lp) {
  std::vector<int> conditions(lp.columns.size(), -1);
  int row = length(player.constraints);
  for (std::size_t f = 0; f < player.followers.size(); ++f) {
    for (const int multiplier : system.multipliers[f].of_constraints) {
      if (lp.columns[multiplier] != exactly(0)) conditions[multiplier] = row;
      ++row;
    }
    for (const int v : player.followers[f].variables) conditions[system.column_of[v]] = row++;
  }
  return conditions;
}

void match_conditions(const Player& player, const KktSystem& system, Searched& problem) {
  const Polyhedron& lp = problem.lpcc.relaxation;
  if (length(problem.lpcc.pairs) < least_followed) return;
  std::vector<int>& conditions = problem.conditions = conditions_of(player, system, lp);
  // What the followers see, and no branching fixes.
  std::vector<bool> moves(lp.columns.size());
  for (std::size_t j = 0; j < moves.size(); ++j)
    moves[j] = conditions[j] < 0 && lp.columns[j].lower < lp.columns[j].upper;
  for (const Pair& pair : problem.lpcc.pairs) moves[pair.second.index] = false;
  for (const IntegerColumn& integer : problem.lpcc.integers) moves[integer.column] = false;
  for (const check::Reaction& reaction : reactions_in(problem)) {
    int link = -1;
    bool suits = 2 * length(reaction) >= least_followed;
    for (auto own = reaction.begin(); suits && own != reaction.end(); ++own) {
      for (const Term& term : lp.row(conditions[own->index])) {
        if (moves[term.index] && link < 0) link = term.index;
        suits = suits && (!moves[term.index] || term.index == link);
      }
    }
    for (const Term& own : reaction) conditions[own.index] = suits ? conditions[own.index] : -1;
  }
  if (std::ranges::max(conditions) < 0) conditions.clear();
}

std::vector<check::Reaction> reactions_in(const Searched& problem) {
  const Polyhedron& lp = problem.lpcc.relaxation;
  const std::vector<int>& conditions = problem.conditions;
  std::vector<bool> is_taken(conditions.size());
  std::vector<check::Reaction> reactions;
  for (int first = 0; first < length(conditions); ++first) {
    if (conditions[first] < 0 || is_taken[first]) continue;
    check::Reaction& reaction = reactions.emplace_back(check::Reaction{{first, 1}});
    is_taken[first] = true;
    for (std::size_t next = 0; next < reaction.size(); ++next) {
      const Term own = reaction[next];
      for (const auto& [other, effect] : lp.row(conditions[own.index])) {
        if (conditions[other] < 0 || is_taken[other]) continue;
        const std::span<const Term> row = lp.row(conditions[other]);
        const auto back = std::ranges::find(row, own.index, &Term::index);
        if (back == row.end()) continue;
        is_taken[other] = true;
        reaction.push_back({other, own.coefficient * std::abs(effect / back->coefficient)});
      }
    }
  }
  return reactions;
}

}  // namespace nasp
