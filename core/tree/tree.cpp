#include "core/tree/tree.hpp"

#include <utility>

#include "core/base/error.hpp"
#include "core/prepare/integers.hpp"
#include "core/rules/nogoods.hpp"
#include "core/rules/kinks.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {
namespace {

constexpr std::size_t small_tree = 24;  ///< In pairs.

/// Replaces a node by those below and above the largest fraction in an integer with several digits, which is
/// far better than branching on a digit. False if there is no such fraction.
bool split_at_fraction(const Lpcc& problem, std::span<const double> values, const Node& node,
                       Search& search) {
  const IntegerColumn* chosen = nullptr;
  double largest = tol::row;
  for (const IntegerColumn& integer : problem.integers) {
    const double fraction =
        integer.digits.size() < 2 ? 0 : std::abs(std::remainder(values[integer.column] / integer.step, 1.0));
    if (fraction <= largest) continue;
    largest = fraction;
    chosen = &integer;
  }
  if (chosen == nullptr) return false;
  const double below = chosen->step * std::floor(values[chosen->column] / chosen->step);
  for (const bool is_near : {false, true}) {
    const bool down = is_near == (values[chosen->column] - below < chosen->step / 2);
    std::vector<Limit>& limits = search.open.emplace_back(node).limits;
    const Interval range = down ? at_most(below) : at_least(below + chosen->step);
    std::erase_if(limits, [&](const Limit& limit) {
      return limit.column == chosen->column && std::isinf(limit.range.lower) == down;
    });
    limits.push_back({chosen->column, range});
  }
  return true;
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
    node.bound =
        solver.solve(node.encoding, node.limits) == LpStatus::infeasible ? infinity : solver.objective();
    if (node.bound == infinity || !promising(node.bound, search.cutoff)) {
      if (!search.open.empty() && solver.has_proof() && node.limits.empty())
        nogoods.learn(problem, node.encoding, solver.lp().slopes(), consequences.reasons);
      continue;
    }
    if (split_at_fraction(problem, solver.lp().values(), node, search)) {
      diving = true;
      continue;
    }
    // Whole numbers have digits, whatever the LP has made of them.
    Encoding encoding = node.encoding;
    settle_digits(problem, solver.lp().values(), encoding);
    const int pair = branching_pair(solver.relaxed(), encoding, consequences.balance);
    if (pair < 0) {
      accept(solver.relaxed(), std::move(encoding), node.bound, search);
      if (aim == Aim::any_point || search.unbounded()) search.open.clear();
      continue;
    }
    diving = true;
    const std::uint8_t usual = drops ? second_zero : first_zero;
    branch(problem, pair,
           problem.pairs[pair].is_binary() ? nearer_side(solver.relaxed(), problem.pairs[pair]) : usual,
           std::move(node), search);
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
