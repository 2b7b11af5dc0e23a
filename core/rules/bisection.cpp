#include "core/rules/bisection.hpp"

namespace nasp {
namespace {

double steepness(const Kink& kink) { return std::hypot(kink.most.x, kink.most.y); }

/// Whether the multipliers of two kinks are 0 together.
bool are_tied(const Kink& a, const Kink& b) {
  const auto is_plain = [](const Kink& kink) {
    return kink.curvature == 0 && kink.least.constant.value == kink.most.constant.value;
  };
  if (!is_plain(a) || !is_plain(b)) return false;
  const double ratio = steepness(a) / steepness(b);
  const auto agree = [&](double x, double y) {
    return std::abs(x - ratio * y) <= tol::recomputed * std::abs(x);
  };
  return agree(a.most.x, b.most.x) && agree(a.most.y, b.most.y) &&
         agree(a.most.constant.value, b.most.constant.value) && a.reliefs.empty() && b.reliefs.empty();
}

}  // namespace

Bisection::Bisection(const Lpcc& problem, std::span<const Plane> planes, const Pairs& pairs)
    : problem_(problem), pairs_(pairs), plane_of_(planes.empty() ? 0 : problem.pairs.size()) {
  for (const Plane& plane : planes) {
    for (const Kink& kink : plane.kinks) plane_of_[kink.pair] = &plane;
  }
}

/// Half of the violation is that of kinks which are farther from the solution.
const Kink& Bisection::middle_kink(int pair, const Visit& visit) const {
  struct Violated {
    double distance;
    double amount;
    const Kink* kink;
  };
  const Relaxed relaxed = relaxed_at(problem_, visit);
  std::vector<Violated> violated;
  double rest = 0;
  for (const Kink& kink : plane_of_[pair]->kinks) {
    const auto [first, second, follows] = problem_.pairs[kink.pair];
    const double slack = relaxed.value(first);
    const double multiplier = relaxed.value(second);
    if (visit.node.encoding[kink.pair] != unsettled ||
        first.to_upper != problem_.pairs[pair].first.to_upper || std::min(slack, multiplier) <= 0)
      continue;
    violated.push_back({multiplier / steepness(kink), slack * multiplier, &kink});
    rest += slack * multiplier / 2;
  }
  std::ranges::stable_sort(violated, {}, &Violated::distance);
  while (violated.size() > 1 && (rest -= violated.back().amount) > 0) violated.pop_back();
  return *violated.back().kink;
}

Verdict Bisection::enforce(Visit& visit) {
  const int worst = plane_of_.empty() ? -1 : pairs_.most_violated(visit);
  if (worst < 0 || plane_of_[worst] == nullptr) return Verdict::pass;
  const Kink& kink = middle_kink(worst, visit);
  std::vector<Node>& open = visit.search.open;
  settle(problem_, kink.pair, second_zero, open.emplace_back(visit.node).encoding);
  Encoding& held = open.emplace_back(std::move(visit.node)).encoding;
  settle(problem_, kink.pair, first_zero, held);
  const auto multiple = [](const Kink& of, double sign) {
    return Term{of.row.index, sign / (steepness(of) * of.row.coefficient)};
  };
  std::vector<check::Tie> ties;
  for (const Kink& other : plane_of_[worst]->kinks) {
    if (held[other.pair] != unsettled || !are_tied(kink, other)) continue;
    settle(problem_, other.pair, first_zero, held);
    ties.push_back({other.pair, {multiple(kink, -1), multiple(other, 1)}});
  }
  if (visit.checker != nullptr) visit.checker->branch_on_ties(kink.pair, ties, visit.children(2));
  return Verdict::done;
}

}  // namespace nasp
