#include "core/search/branching.hpp"

#include "core/base/error.hpp"
#include "core/search/node_solver.hpp"
#include "core/search/nogoods.hpp"
#include "core/search/probing.hpp"

namespace nasp {
namespace {

constexpr std::size_t solutions_kept = 3;
constexpr std::size_t small_tree = 24;  ///< In pairs.

/// Of the unsettled pairs that the last solution violates, the one with the largest product; or -1.
int branching_pair(const Lpcc& problem, const Encoding& encoding, const NodeSolver& solver) {
  int chosen = -1;
  double largest = 0;
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] != unsettled) continue;
    const double multiplier = solver.value(problem.pairs[k].second);
    const double slack = solver.value(problem.pairs[k].first);
    if (std::min(multiplier, slack) > 0 && (chosen < 0 || multiplier * slack > largest)) {
      largest = multiplier * slack;
      chosen = k;
    }
  }
  return chosen;
}

std::uint8_t smaller_side(const Pair& pair, const NodeSolver& solver) {
  return solver.value(pair.first) < solver.value(pair.second) ? first_zero : second_zero;
}

/// Holds one side of a pair at 0. A column at one of its bounds is away from the other, which settles the
/// neighbouring pair of that other bound too.
void settle(const Lpcc& problem, int pair, std::uint8_t side, Encoding& encoding) {
  encoding[pair] = side;
  const Slack held = problem.pairs[pair].first;
  const int neighbour = pair + (held.to_upper ? -1 : 1);
  if (side != first_zero || neighbour < 0 || neighbour >= length(encoding) ||
      encoding[neighbour] != unsettled)
    return;
  const Slack other = problem.pairs[neighbour].first;
  if (other.index == held.index && other.is_row == held.is_row &&
      problem.bound(other) != problem.bound(held)) {
    encoding[neighbour] = second_zero;
  }
}

void accept(const Lpcc& problem, Encoding encoding, NodeSolver& solver, Search& search) {
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if (encoding[k] == unsettled) encoding[k] = smaller_side(problem.pairs[k], solver);
  }
  search.cutoff = solver.objective();
  if (search.solutions.size() == solutions_kept) search.solutions.erase(search.solutions.begin());
  search.solutions.push_back({std::move(encoding), solver.lp().values(), {}});
  if (search.cutoff == -infinity) search.solutions.back().ray = solver.lp().ray();
}

/// Whether a subtree with this bound can beat the cutoff by more than rounding error.
bool promising(double bound, double cutoff) {
  return std::isinf(cutoff) ? cutoff > 0 : bound < cutoff - 4e-15 * std::abs(cutoff);
}

}  // namespace

Search start_search(const Lpcc& problem, double cutoff) {
  Search search;
  search.open.push_back({Encoding(problem.pairs.size(), unsettled), -infinity});
  search.cutoff = cutoff;
  return search;
}

void minimize(const Lpcc& problem, std::span<const double> cost, Aim aim, std::int64_t budget,
              Context context, Search& search) {
  NodeSolver solver(problem, cost, context);
  Nogoods nogoods;
  const auto pairs = std::ssize(problem.pairs);
  // Probing takes an LP a pair, which pays only in a search that has proved long.
  bool may_probe = aim == Aim::best_response && !context.careful && problem.pairs.size() > small_tree &&
                   4 * pairs <= budget;
  for (; budget > 0 && !search.open.empty(); --budget) {
    if (may_probe && search.nodes >= 2 * pairs) {
      solver.confine(implied_bounds(problem, context));
      may_probe = false;
    }
    Node node = std::move(search.open.back());
    search.open.pop_back();
    if (!promising(node.bound, search.cutoff) || !nogoods.propagate(node.encoding)) continue;
    ++search.nodes;
    node.bound = solver.solve(node.encoding) == LpStatus::infeasible ? infinity : solver.objective();
    if (node.bound == infinity || !promising(node.bound, search.cutoff)) {
      if (!search.open.empty() && solver.has_proof())
        nogoods.learn(problem, node.encoding, solver.lp().slopes());
      continue;
    }
    const int pair = branching_pair(problem, node.encoding, solver);
    if (pair < 0) {
      accept(problem, std::move(node.encoding), solver, search);
      if (aim == Aim::any_point || search.unbounded()) search.open.clear();
      continue;
    }
    // Dropping the multiplier first gives the better cutoffs, and keeping it takes fewer pivots in a small
    // tree.
    const bool drops = problem.pairs.size() > small_tree && aim != Aim::any_point;
    search.open.push_back(node);
    settle(problem, pair, drops ? first_zero : second_zero, search.open.back().encoding);
    settle(problem, pair, drops ? second_zero : first_zero, node.encoding);
    search.open.push_back(std::move(node));
  }
}

Face optimal_face(const Lpcc& problem, const Encoding& encoding, std::span<const double> cost,
                  Context context) {
  NodeSolver solver(problem, cost, context);
  if (solver.solve(encoding) != LpStatus::optimal)
    throw NumericalError("a polyhedron of best responses has no optimum");
  return {solver.lp().optimal_face(), solver.lp().values()};
}

std::vector<double> point_of(const Lpcc& problem, const Encoding& encoding, Context context) {
  NodeSolver solver(problem, {}, context);
  if (solver.solve(encoding) == LpStatus::infeasible) throw NumericalError("a hull has an empty polyhedron");
  return solver.lp().values();
}

}  // namespace nasp
