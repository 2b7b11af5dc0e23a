#include "core/rules/improving_moves.hpp"

#include <set>

namespace nasp {

ImprovingMoves::ImprovingMoves(const Lpcc& problem) : problem_(problem) {
  for (int f = 0; f < length(problem.followers); ++f) add_moves(f);
}

void ImprovingMoves::add_moves(int f) {
  const IntegerFollower& follower = problem_.followers[f];
  const Polyhedron& lp = problem_.relaxation;
  const check::Optimality optimality(problem_, f);
  const auto add = [&](std::vector<Term> steps) {
    std::ranges::sort(steps);
    std::optional<check::Alternatives> found = optimality.against_move(steps);
    if (!found) return;
    std::erase_if(found->obstacles, [&](const check::Obstacle& obstacle) {
      return !check::can_meet(obstacle.met, at_place(lp, obstacle.met.column), lp, lp.columns);
    });
    moves_.push_back({f, std::move(steps), std::move(*found)});
  };
  // A second step is of use only if it makes room in a row that the first one strains.
  constexpr std::size_t most_pairs = 1000;
  std::set<std::pair<Term, Term>> pairs;
  for (int k = 0; k < follower.own(); ++k) {
    if (follower.steps[k] == 0 || follower.cost[k] == 0) continue;
    const Term first{k, std::copysign(follower.steps[k], -follower.cost[k])};
    add({first});
    for (const auto& [row, coefficient] : optimality.entries(k)) {
      const bool strains =
          coefficient * first.coefficient < 0 || std::isfinite(follower.program.rows[row].upper);
      for (const auto& [other, effect] : strains ? follower.program.row(row) : std::span<const Term>()) {
        if (other == k || other >= follower.own() || follower.steps[other] == 0 || pairs.size() >= most_pairs)
          continue;
        const Term second{other,
                          std::copysign(follower.steps[other], -coefficient * first.coefficient * effect)};
        if (follower.cost[k] * first.coefficient + follower.cost[other] * second.coefficient < 0)
          pairs.insert(std::minmax(first, second));
      }
    }
  }
  for (const auto& [first, second] : pairs) add({first, second});
}

Verdict ImprovingMoves::enforce(Visit& visit) {
  constexpr int most_children = 2;
  std::optional<NodeView> view;
  const Move* best = nullptr;
  int fewest = most_children + 1;
  for (const Move& move : moves_) {
    const std::vector<check::Obstacle>& obstacles = move.alternatives.obstacles;
    if (meets_any(obstacles, *visit.answer)) continue;
    if (!view) view.emplace(problem_, visit);
    int children = 0;
    for (auto one = obstacles.begin(); one != obstacles.end() && children < fewest; ++one)
      children += view->can_meet(one->met) ? 1 : 0;
    if (children >= fewest) continue;
    best = &move;
    fewest = children;
    if (fewest <= 1) break;
  }
  if (best == nullptr) return Verdict::pass;
  const std::span<const Node> children = branch_on(best->alternatives, *view, visit);
  if (visit.checker != nullptr) visit.checker->branch_on_move(best->follower, best->steps, children);
  return Verdict::done;
}

}  // namespace nasp
