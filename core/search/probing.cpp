#include "core/search/probing.hpp"

#include "core/search/node_solver.hpp"

namespace nasp {

std::vector<Interval> implied_bounds(const Lpcc& problem, Context context) {
  std::vector<Interval> bounds = problem.relaxation.columns;
  NodeSolver solver(problem, {}, context);
  for (std::size_t k = 0; k < problem.pairs.size(); ++k) {
    const Slack slack = problem.pairs[k].first;
    if (slack.is_row || problem.range(problem.pairs[k].second) == exactly(0)) continue;
    Encoding encoding(problem.pairs.size(), unsettled);
    encoding[k] = second_zero;
    std::vector<double> cost(slack.index + 1);
    cost.back() = slack.to_upper ? 1 : -1;
    solver.lp().set_cost(cost);
    const LpStatus status = solver.solve(encoding);
    if (status == LpStatus::unbounded) continue;
    // The margin is far above the LP's tolerance, so a new bound is never tight at a complementary point.
    const double farthest =
        status == LpStatus::infeasible
            ? problem.bound(slack)
            : cost.back() * (solver.lp().proved_objective() - 1e-6 * (1 + max_norm(solver.lp().values())));
    Interval& range = bounds[slack.index];
    if (slack.to_upper) {
      range.lower = std::max(range.lower, farthest);
    } else {
      range.upper = std::min(range.upper, farthest);
    }
  }
  // A column that cannot reach a bound has no multiplier for it.
  for (const auto& [slack, multiplier] : problem.pairs) {
    if (slack.is_row || multiplier.is_row) continue;
    const Interval range = bounds[slack.index];
    if (range.lower <= problem.bound(slack) && problem.bound(slack) <= range.upper) continue;
    Interval& held = bounds[multiplier.index];
    (multiplier.to_upper ? held.lower : held.upper) = problem.bound(multiplier);
  }
  return bounds;
}

}  // namespace nasp
