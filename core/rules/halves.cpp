#include "core/rules/halves.hpp"

#include "core/rules/pairs.hpp"

namespace nasp {

void add_limit(const Limit& limit, Node& node) {
  const auto known = std::ranges::find(node.limits, limit.column, &Limit::column);
  if (known == node.limits.end()) return node.limits.push_back(limit);
  known->range = intersection(known->range, limit.range);
}

void enter_half(const Lpcc& problem, check::Half half, Node& node) {
  if (half.index < length(problem.pairs)) return settle(problem, half.index, half.side, node.encoding);
  const IntegerColumn& integer = problem.integers[half.index - problem.pairs.size()];
  add_limit(
      {integer.column, half.side == first_zero ? at_most(half.below) : at_least(half.below + integer.step)},
      node);
}

void rule_out(const Lpcc& problem, check::Half half, Visit& visit) {
  if (visit.checker != nullptr) visit.checker->rule_out(half);
  enter_half(problem, half.other(), visit.node);
}

Verdict branch_on_half(const Lpcc& problem, check::Half first, Visit& visit) {
  if (first.index < length(problem.pairs)) return branch_on_pair(problem, first.index, first.side, visit);
  const IntegerColumn& integer = problem.integers[first.index - problem.pairs.size()];
  enter_half(problem, first.other(), visit.search.open.emplace_back(visit.node));
  enter_half(problem, first, visit.search.open.emplace_back(std::move(visit.node)));
  if (visit.checker != nullptr)
    visit.checker->branch_on_range(integer.column, first.below, first.below + integer.step,
                                   visit.children(2));
  return Verdict::done;
}

}  // namespace nasp
