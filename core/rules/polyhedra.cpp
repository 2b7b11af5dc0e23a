#include "core/rules/polyhedra.hpp"

#include "core/base/random.hpp"

namespace nasp {
namespace {

/// Whether the last solution lies in the node, which saves its LP.
bool holds_last_solution(const Lpcc& problem, const Encoding& encoding, const NodeSolver& solver) {
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if (encoding[k] != unsettled && solver.value(problem.pairs[k].side(encoding[k])) > 0) return false;
  }
  return true;
}

/// Marks the slacks that are 0 all over a non-empty polyhedron, by maximizing the sum of those in doubt.
Encoding closure_of(const Lpcc& problem, const Encoding& encoding, const NodeSolver& witness,
                    NodeSolver& prober) {
  Encoding closure(encoding.size(), first_zero + second_zero);
  const auto free_side = [&](std::size_t k) { return problem.pairs[k].side(other_side(encoding[k])); };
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

Verdict Polyhedra::solve(Visit& visit) {
  is_solved_ = (is_solved_ && holds_last_solution(problem_, visit.node.encoding, solver_)) ||
               (solver_.solve(visit.node.encoding) != LpStatus::infeasible &&
                solver_.objective() <= visit.search.cutoff + tol::row * solver_.lp().gross_objective());
  return is_solved_ ? Verdict::pass : Verdict::done;
}

Verdict Polyhedra::enforce(Visit& visit) {
  const Listing& listing = visit.goal.listing;
  std::vector<Node>& open = visit.search.open;
  Encoding& encoding = visit.node.encoding;
  const auto pair = std::find(encoding.begin(), encoding.end(), unsettled);
  if (pair == encoding.end()) {
    if (!prober_) prober_.emplace(problem_, std::span<const double>(), precision_);
    visit.search.leaves.push_back({encoding, closure_of(problem_, encoding, solver_, *prober_)});
    // Go on from any open subtree, or the next polyhedron would be a neighbour of this one.
    if (listing.order == Order::random && !open.empty())
      std::swap(open.back(), open[random_at(listing, encoding).below(open.size())]);
    return Verdict::done;
  }
  const bool ascending = listing.order == Order::random ? random_at(listing, encoding).below(2) == 0
                                                        : listing.order == Order::seq;
  *pair = ascending ? second_zero : first_zero;
  open.push_back(visit.node);
  *pair = other_side(*pair);
  open.push_back(std::move(visit.node));
  return Verdict::done;
}

}  // namespace nasp
