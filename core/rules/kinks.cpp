#include "core/rules/kinks.hpp"

namespace nasp {
namespace {

/// Far above the LP's tolerance, so that a derived bound is never tight at a complementary point.
constexpr double margin = tol::feasibility;

Interval range_in(const Cell& cell, const Line& line, double widening) {
  return std::isinf(line.constant.value) ? exactly(line.constant.value) : cell.range(line, widening);
}

/// The side that is 0 all over the cell, if there is one.
std::uint8_t side_in(const Cell& cell, const Kink& kink) {
  if (range_in(cell, kink.most, 0).upper <= 0) return second_zero;
  // Without curvature, the variable is free on the kink itself.
  const bool is_held = kink.curvature > 0 ? range_in(cell, kink.least, 0).lower >= 0
                                          : range_in(cell, kink.least, margin).lower > 0;
  return is_held ? first_zero : unsettled;
}

void bound_both_sides(const Lpcc& problem, const Cell& cell, const Kink& kink, Consequences& consequences) {
  const auto [slack, multiplier, follows] = problem.pairs[kink.pair];
  const double push = range_in(cell, kink.most, margin).upper;
  const double pull = std::max(0.0, -range_in(cell, kink.least, margin).lower);
  consequences.bounds[multiplier.index].upper = push;
  consequences.balance[kink.pair] = std::isinf(push + pull) ? 0.5 : std::min(push, pull) / (push + pull);
  if (kink.curvature == 0) return;
  Interval& range = consequences.bounds[slack.index];
  if (slack.to_upper) {
    range.lower = std::max(range.lower, problem.bound(slack) - pull / kink.curvature);
  } else {
    range.upper = std::min(range.upper, problem.bound(slack) + pull / kink.curvature);
  }
}

}  // namespace

void settle(const Lpcc& problem, int pair, std::uint8_t side, Encoding& encoding) {
  encoding[pair] = side;
  const Slack held = problem.pairs[pair].first;
  const int neighbour = pair + (held.to_upper ? -1 : 1);
  if (side != first_zero || neighbour < 0 || neighbour >= length(encoding) ||
      encoding[neighbour] != unsettled)
    return;
  const Slack other = problem.pairs[neighbour].first;
  if (other.index == held.index && other.is_row == held.is_row && problem.bound(other) != problem.bound(held))
    encoding[neighbour] = second_zero;
}

void propagate(const Lpcc& problem, const std::vector<Plane>& planes, Encoding& encoding,
               Consequences& consequences) {
  if (planes.empty()) return;
  consequences.bounds = problem.relaxation.columns;
  consequences.reasons.clear();
  consequences.balance.assign(encoding.size(), 0.5);
  for (const Plane& plane : planes) {
    Cell cell = plane.whole;
    for (const Kink& kink : plane.kinks) {
      if (encoding[kink.pair] == unsettled) continue;
      const Line side = encoding[kink.pair] == first_zero ? kink.most : -kink.least;
      if (std::isfinite(side.constant.value)) cell.cut(side, kink.pair);
    }
    for (const int pair : cell.labels()) consequences.reasons.push_back(pair);
    for (const Kink& kink : plane.kinks) {
      if (encoding[kink.pair] == unsettled) {
        if (const std::uint8_t side = side_in(cell, kink); side != unsettled)
          settle(problem, kink.pair, side, encoding);
      }
      if (encoding[kink.pair] == unsettled) bound_both_sides(problem, cell, kink, consequences);
      if (encoding[kink.pair] != first_zero) continue;
      for (const auto& [column, value] : kink.reliefs) {
        if (std::isinf(value)) continue;
        consequences.bounds[column] = exactly(value);
        consequences.reasons.push_back(kink.pair);
      }
    }
  }
}

}  // namespace nasp
