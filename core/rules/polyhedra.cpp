#include "core/base/random.hpp"
#include "core/tree/tree.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {
namespace {

Slack side_of(const Pair& pair, std::uint8_t side) { return side == first_zero ? pair.first : pair.second; }

/// Whether the last solution lies in the node, which saves its LP.
bool holds_last_solution(const Lpcc& problem, const Encoding& encoding, const NodeSolver& solver) {
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if (encoding[k] != unsettled && solver.value(side_of(problem.pairs[k], encoding[k])) > 0) return false;
  }
  return true;
}

/// Marks the slacks that are 0 all over a non-empty polyhedron, by maximizing the sum of those in doubt.
Encoding closure_of(const Lpcc& problem, const Encoding& encoding, const NodeSolver& witness,
                    NodeSolver& prober) {
  Encoding closure(encoding.size(), first_zero + second_zero);
  const auto free_side = [&](std::size_t k) {
    return side_of(problem.pairs[k], first_zero + second_zero - encoding[k]);
  };
  const auto acquit = [&](const NodeSolver& solver) {
    bool changed = false;
    for (std::size_t k = 0; k < encoding.size(); ++k) {
      if (closure[k] == encoding[k] || solver.value(free_side(k)) == 0) continue;
      closure[k] = encoding[k];
      changed = true;
    }
    return changed;
  };
  acquit(witness);
  while (closure != encoding) {
    std::vector<double> cost(problem.relaxation.columns.size());
    for (std::size_t k = 0; k < encoding.size(); ++k) {
      if (closure[k] == encoding[k]) continue;
      const Slack slack = free_side(k);
      const double sign = slack.to_upper ? 1 : -1;
      if (!slack.is_row) {
        cost[slack.index] += sign;
        continue;
      }
      for (const Term& term : problem.relaxation.row(slack.index))
        cost[term.index] += sign * term.coefficient;
    }
    prober.lp().set_cost(cost);
    if (prober.solve(encoding) == LpStatus::infeasible) return encoding;
    if (!acquit(prober)) break;
  }
  return closure;
}

Random random_at(const Listing& listing, const Encoding& encoding) {
  Fingerprint hash;
  for (const std::uint8_t side : encoding) hash.word(side);
  return Random(hash.word(listing.seed).value());
}

}  // namespace

void enumerate(const Lpcc& problem, std::span<const double> cost, const Listing& listing, std::int64_t budget,
               Context context, Search& search) {
  NodeSolver solver(problem, cost, context);
  std::optional<NodeSolver> prober;
  bool solved = false;
  for (; budget > 0 && !search.open.empty() && std::ssize(search.leaves) < listing.most; --budget) {
    Node node = std::move(search.open.back());
    search.open.pop_back();
    ++search.nodes;
    if (!solved || !holds_last_solution(problem, node.encoding, solver)) {
      solved = solver.solve(node.encoding) != LpStatus::infeasible &&
               solver.objective() <= search.cutoff + tol::row * solver.lp().gross_objective();
      if (!solved) continue;
    }
    const auto pair = std::find(node.encoding.begin(), node.encoding.end(), unsettled);
    if (pair == node.encoding.end()) {
      if (!prober) prober.emplace(problem, std::span<const double>(), context);
      search.leaves.push_back({node.encoding, closure_of(problem, node.encoding, solver, *prober)});
      if (listing.order == Order::random && !search.open.empty()) {
        // Go on from any open subtree, or the next polyhedron would be a neighbour of this one.
        std::swap(search.open.back(),
                  search.open[random_at(listing, node.encoding).below(search.open.size())]);
      }
      continue;
    }
    const bool ascending = listing.order == Order::random ? random_at(listing, node.encoding).below(2) == 0
                                                          : listing.order == Order::seq;
    *pair = ascending ? second_zero : first_zero;
    search.open.push_back(node);
    *pair = ascending ? first_zero : second_zero;
    search.open.push_back(std::move(node));
  }
}

}  // namespace nasp
