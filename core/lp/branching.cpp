#include "core/lp/branching.hpp"

#include "core/base/error.hpp"
#include "core/lp/node_solver.hpp"

namespace nasp {
namespace {

constexpr std::size_t solutions_kept = 3;

/// The unsettled pair that the last solution violates most, or -1.
int most_violated(const Lpcc& problem, const Encoding& encoding, const NodeSolver& solver) {
  int worst = -1;
  double violation = 0;
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] != unsettled) continue;
    const double first = solver.value(problem.pairs[k].first);
    const double second = solver.value(problem.pairs[k].second);
    if (std::min(first, second) > NodeSolver::zero && first * second > violation) {
      violation = first * second;
      worst = k;
    }
  }
  return worst;
}

std::uint8_t smaller_side(const Pair& pair, const NodeSolver& solver) {
  return solver.value(pair.first) < solver.value(pair.second) ? first_zero : second_zero;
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
  return std::isinf(cutoff) ? cutoff > 0 : bound < cutoff - 1e-13 * std::abs(cutoff);
}

}  // namespace

Search start_search(const Lpcc& problem, double cutoff) {
  Search search;
  search.open.push_back({Encoding(problem.pairs.size(), unsettled), -infinity});
  search.cutoff = cutoff;
  return search;
}

void minimize(const Lpcc& problem, std::span<const double> cost, bool any, std::int64_t budget,
              Context context, Search& search) {
  NodeSolver solver(problem, cost, context);
  for (; budget > 0 && !search.open.empty(); --budget) {
    Node node = std::move(search.open.back());
    search.open.pop_back();
    if (!promising(node.bound, search.cutoff)) continue;
    ++search.nodes;
    if (solver.solve(node.encoding) == LpStatus::infeasible) continue;
    node.bound = solver.objective();
    if (!promising(node.bound, search.cutoff)) continue;
    const int pair = most_violated(problem, node.encoding, solver);
    if (pair < 0) {
      accept(problem, std::move(node.encoding), solver, search);
      if (any || search.unbounded()) search.open.clear();
      continue;
    }
    const std::uint8_t nearer = smaller_side(problem.pairs[pair], solver);
    node.encoding[pair] = first_zero + second_zero - nearer;
    search.open.push_back(node);
    node.encoding[pair] = nearer;
    search.open.push_back(std::move(node));
  }
}

std::vector<double> point_of(const Lpcc& problem, const Encoding& encoding, Context context) {
  NodeSolver solver(problem, {}, context);
  if (solver.solve(encoding) == LpStatus::infeasible) throw NumericalError("a hull has an empty polyhedron");
  return solver.lp().values();
}

}  // namespace nasp
