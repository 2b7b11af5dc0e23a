#include "core/rules/repair.hpp"

#include "core/rules/solutions.hpp"

namespace nasp {

Repair::Repair(const Lpcc& problem, std::span<const double> cost, NodeSolver& solver)
    : problem_(problem),
      cost_(cost),
      solver_(solver),
      applies_(problem.followers.empty() && !std::all_of(problem.pairs.begin(), problem.pairs.end(),
                                                         [](const Pair& pair) { return pair.is_binary(); })) {
}

std::vector<double> Repair::penalty(const Answer& at, std::uint8_t side) const {
  const Relaxed relaxed{problem_, at};
  std::vector<double> cost(at.values.size());
  bool is_broken = false;
  for (const Pair& pair : problem_.pairs) {
    const Slack slack = pair.side(side);
    const double weight = relaxed.value(pair.side(other_side(side)));
    if (weight <= 0) continue;
    is_broken = is_broken || relaxed.value(slack) > 0;
    const Term own{slack.index, 1};
    for (const auto& [j, coefficient] :
         slack.is_row ? problem_.relaxation.row(slack.index) : std::span(&own, 1))
      cost[j] += (slack.to_upper ? -weight : weight) * coefficient;
  }
  return is_broken ? cost : std::vector<double>();
}

bool Repair::improves(Visit& visit) {
  constexpr int most_turns = 4;
  const Answer* at = visit.answer;
  for (int turn = 0; turn < most_turns && at != nullptr; ++turn) {
    const std::vector<double> cost = penalty(*at, turn % 2 == 0 ? first_zero : second_zero);
    if (cost.empty()) break;
    solver_.lp().set_cost(cost);
    at = solver_.solve(visit.node.encoding) == LpStatus::optimal ? &solver_.lp().answer() : nullptr;
  }
  solver_.lp().set_cost(cost_);
  if (at == nullptr) return false;
  Encoding polyhedron = polyhedron_of({problem_, *at}, Encoding(problem_.pairs.size(), unsettled));
  if (solver_.solve(polyhedron) != LpStatus::optimal || !promising(solver_.objective(), visit.search.cutoff))
    return false;
  accept({problem_, solver_.lp().answer()}, std::move(polyhedron), solver_.objective(), visit.search);
  return true;
}

Verdict Repair::enforce(Visit& visit) {
  if (!applies_ || visit.unbounded || visit.search.nodes < next_) return Verdict::pass;
  pause_ = improves(visit) ? least_pause : 2 * pause_;
  next_ = visit.search.nodes + pause_;
  return Verdict::again;
}

}  // namespace nasp
