#include "core/search/branching.hpp"

#include <utility>

#include "core/base/error.hpp"
#include "core/search/node_solver.hpp"
#include "core/search/nogoods.hpp"
#include "core/search/propagation.hpp"

namespace nasp {
namespace {

constexpr std::size_t small_tree = 24;  ///< In pairs.
/// Beyond this many open nodes the search goes depth first, which bounds their number.
constexpr std::size_t most_compared = 1000;

/// Of the unsettled pairs that the last solution violates, the one with the largest product; or -1. A kink
/// counts for more if it runs through the middle of its cell.
int branching_pair(const Lpcc& problem, const Encoding& encoding, const NodeSolver& solver,
                   std::span<const double> balance) {
  int chosen = -1;
  double largest = 0;
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] != unsettled) continue;
    const double multiplier = solver.value(problem.pairs[k].second);
    const double slack = solver.value(problem.pairs[k].first);
    if (std::min(multiplier, slack) <= 0) continue;
    const double score = multiplier * slack * (balance.empty() ? 1 : 1e-3 + balance[k]);
    if (chosen < 0 || score > largest) {
      largest = score;
      chosen = k;
    }
  }
  return chosen;
}

/// Whether most pairs are kinks. Bounds are then tight enough to be worth a jump across the tree, though that
/// costs the LP its warm start.
bool is_planar(const Lpcc& problem, const std::vector<Plane>& planes) {
  std::size_t kinks = 0;
  for (const Plane& plane : planes) kinks += plane.kinks.size();
  return 2 * kinks > problem.pairs.size();
}

void put_best_last(std::vector<Node>& open) {
  if (open.size() > most_compared) return;
  std::iter_swap(open.rbegin(),
                 std::min_element(open.rbegin(), open.rend(),
                                  [](const Node& a, const Node& b) { return a.bound < b.bound; }));
}

std::uint8_t smaller_side(const Pair& pair, const NodeSolver& solver) {
  return solver.value(pair.first) < solver.value(pair.second) ? first_zero : second_zero;
}

void accept(const Lpcc& problem, Encoding encoding, NodeSolver& solver, Search& search) {
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if (encoding[k] == unsettled) encoding[k] = smaller_side(problem.pairs[k], solver);
  }
  search.cutoff = solver.objective();
  if (search.solutions.size() == Search::solutions_kept) search.solutions.erase(search.solutions.begin());
  search.solutions.push_back({std::move(encoding), solver.lp().values(), {}});
  if (search.cutoff == -infinity) search.solutions.back().ray = solver.lp().ray();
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
  const std::vector<Plane> planes =
      aim == Aim::best_response ? find_planes(problem, cost) : std::vector<Plane>();
  Consequences consequences;
  const bool planar = is_planar(problem, planes);
  // Dropping the multiplier first gives the better cutoffs, and keeping it takes fewer pivots.
  const bool drops = !planar && problem.pairs.size() > small_tree && aim != Aim::any_point;
  for (bool diving = true; budget > 0 && !search.open.empty(); --budget) {
    if (!std::exchange(diving, false) && planar) put_best_last(search.open);
    Node node = std::move(search.open.back());
    search.open.pop_back();
    if (!promising(node.bound, search.cutoff) || !nogoods.propagate(node.encoding)) continue;
    ++search.nodes;
    if (!planes.empty()) {
      propagate(problem, planes, node.encoding, consequences);
      solver.confine(consequences.bounds);
    }
    node.bound = solver.solve(node.encoding) == LpStatus::infeasible ? infinity : solver.objective();
    if (node.bound == infinity || !promising(node.bound, search.cutoff)) {
      if (!search.open.empty() && solver.has_proof())
        nogoods.learn(problem, node.encoding, solver.lp().slopes(), consequences.reasons);
      continue;
    }
    const int pair = branching_pair(problem, node.encoding, solver, consequences.balance);
    if (pair < 0) {
      accept(problem, std::move(node.encoding), solver, search);
      if (aim == Aim::any_point || search.unbounded()) search.open.clear();
      continue;
    }
    diving = true;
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
