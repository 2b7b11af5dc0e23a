#include "core/rules/integers.hpp"

#include "core/prepare/integers.hpp"

namespace nasp {

Verdict branch_on_range(int column, double below, double above, double value, Visit& visit) {
  const Limit down{column, at_most(below)};
  const Limit up{column, at_least(above)};
  const bool is_low = value - below <= above - value;
  visit.search.open.emplace_back(visit.node).limits.push_back(is_low ? up : down);
  visit.search.open.emplace_back(std::move(visit.node)).limits.push_back(is_low ? down : up);
  if (visit.checker != nullptr) visit.checker->branch_on_range(column, below, above, visit.children(2));
  return Verdict::done;
}

Verdict Integers::enforce(Visit& visit) {
  const std::vector<double>& values = visit.answer->values;
  const IntegerColumn* chosen = nullptr;
  double largest = tol::row;
  for (const IntegerColumn& integer : problem_.integers) {
    if (integer.digits.size() == 1) continue;
    const double fraction = std::abs(std::remainder(values[integer.column] / integer.step, 1.0));
    if (fraction <= largest) continue;
    largest = fraction;
    chosen = &integer;
  }
  if (chosen == nullptr) return Verdict::pass;
  std::vector<Limit>& limits = visit.node.limits;
  const auto is_own = [&](const Limit& limit) { return limit.column == chosen->column; };
  if (chosen->is_endless()) {
    // A cost that bounds the integer ends a path long before this.
    constexpr int most_splits = 1000;
    if (length(limits) > most_splits) refuse(*chosen, "the cost does not confine the search either");
  } else {
    Interval range;
    for (const Limit& limit : limits) range = is_own(limit) ? intersection(range, limit.range) : range;
    if (std::erase_if(limits, is_own) > 0) limits.push_back({chosen->column, range});
  }
  const double value = values[chosen->column];
  const double below = chosen->step * std::floor(value / chosen->step);
  return branch_on_range(chosen->column, below, below + chosen->step, value, visit);
}

}  // namespace nasp
