#include "core/search/branching.hpp"

#include "core/base/error.hpp"
#include "core/search/node_solver.hpp"
#include "core/search/nogoods.hpp"
#include "core/search/probing.hpp"
#include "core/search/propagation.hpp"

namespace nasp {
namespace {

constexpr std::size_t small_tree = 24;  ///< In pairs.

long env(const char* name, long value) { return getenv(name) ? atol(getenv(name)) : value; }
const long RULE = env("RULE", 0), KINK = env("KINK", 1), NOG = env("NOG", 1), PROBE = env("PROBE", 1),
           SIDE = env("SIDE", 0), BEST = env("BEST", 0);
struct Pseudo {
  double sum[2] = {0, 0};
  double n[2] = {0, 0};
};

/// Of the unsettled pairs that the last solution violates, the one with the largest product; or -1.
int branching_pair(const Lpcc& problem, const Encoding& encoding, const NodeSolver& solver,
                   const Consequences& cq, const std::vector<double>& activity) {
  int chosen = -1;
  double largest = 0;
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] != unsettled) continue;
    const double multiplier = solver.value(problem.pairs[k].second);
    const double slack = solver.value(problem.pairs[k].first);
    if (std::min(multiplier, slack) <= 0) continue;
    double score = multiplier * slack;
    if (RULE == 1 && !cq.balance.empty()) score = cq.balance[k] + 1e-9 * score;
    if (RULE == 2 && !cq.balance.empty()) score *= 1e-3 + cq.balance[k];
    if (RULE == 3) score *= 1 + activity[k];
    if (RULE == 4) score = activity[k] + 1e-9 * score;
    if (RULE == 5) score = std::sqrt(score) * (1 + activity[k]);
    if (chosen < 0 || score > largest) {
      largest = score;
      chosen = k;
    }
  }
  return chosen;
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
      aim == Aim::best_response && KINK ? find_planes(problem, cost) : std::vector<Plane>();
  Consequences consequences;
  std::vector<double> activity(problem.pairs.size());
  bool jump = false;
  const auto pairs = std::ssize(problem.pairs);
  // Probing takes an LP a pair, which pays only in a search that has proved long.
  bool may_probe = PROBE && planes.empty() && aim == Aim::best_response && !context.careful &&
                   problem.pairs.size() > small_tree && 4 * pairs <= budget;
  for (; budget > 0 && !search.open.empty(); --budget) {
    if (may_probe && search.nodes >= 2 * pairs) {
      solver.confine(implied_bounds(problem, context));
      may_probe = false;
    }
    if (jump && BEST && search.open.size() < 1000)
      std::swap(search.open.back(), *std::min_element(search.open.rbegin(), search.open.rend(),
                                                      [](auto& a, auto& b) { return a.bound < b.bound; }));
    jump = true;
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
      if (!search.open.empty() && solver.has_proof() && NOG && (planes.empty() || NOG == 2))
        nogoods.learn(problem, node.encoding, solver.lp().slopes(), consequences.reasons, activity);
      continue;
    }
    const int pair = branching_pair(problem, node.encoding, solver, consequences, activity);
    if (pair < 0) {
      accept(problem, std::move(node.encoding), solver, search);
      if (aim == Aim::any_point || search.unbounded()) search.open.clear();
      continue;
    }
    // Dropping the multiplier first gives the better cutoffs, and keeping it takes fewer pivots in a small
    // tree.
    bool drops = problem.pairs.size() > small_tree && aim != Aim::any_point;
    if (SIDE == 1) drops = false;
    if (SIDE == 2) drops = smaller_side(problem.pairs[pair], solver) == second_zero;
    jump = false;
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
