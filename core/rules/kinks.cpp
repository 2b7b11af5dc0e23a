#include "core/rules/kinks.hpp"

#include "core/rules/pairs.hpp"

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

/// The line that is at least 0 where a side of the kink holds.
Line line_of(const Kink& kink, std::uint8_t side) { return side == first_zero ? kink.most : -kink.least; }

/// Tells the checker how far the cell lets a side be from 0. The other side's line, plus multiples of those
/// that bound the cell, is a constant; and each line is a stationarity row.
void explain(const Plane& plane, const Cell& cell, const Kink& kink, std::uint8_t side, bool holds,
             Visit& visit) {
  if (visit.checker == nullptr) return;
  const auto multiple = [](const Kink& of, std::uint8_t held, double weight) {
    return Term{of.row.index, (held == first_zero ? -weight : weight) / of.row.coefficient};
  };
  std::array<Term, 3> rows{multiple(kink, other_side(side), 1)};
  std::size_t count = 1;
  for (const auto& [label, weight] : cell.support(line_of(kink, other_side(side)))) {
    if (label < 0) continue;
    const Kink& edge = plane.kinks[label];
    rows.at(count++) = multiple(edge, visit.node.encoding[edge.pair], weight);
  }
  const auto used = std::span(rows).first(count);
  holds ? visit.checker->settle({kink.pair, side}, used) : visit.checker->cap({kink.pair, side}, used);
}

}  // namespace

Kinks::Kinks(const Lpcc& problem, std::vector<Plane> planes, check::Checker* checker)
    : problem_(problem), planes_(std::move(planes)) {
  std::vector<check::Relief> reliefs;
  std::vector<int> axes;
  for (const Plane& plane : planes_) {
    kinks_ += plane.kinks.size();
    axes.insert(axes.end(), plane.axes.begin(), plane.axes.end());
    for (const Kink& kink : plane.kinks) {
      for (const Slack relief : kink.reliefs) reliefs.push_back({kink.pair, relief});
    }
  }
  if (checker != nullptr && !planes_.empty()) checker->rely_on(reliefs, axes);
}

/// Settles a kink, or else bounds both of its sides.
void Kinks::narrow(const Plane& plane, const Cell& cell, const Kink& kink, Visit& visit) const {
  const std::uint8_t side = side_in(cell, kink);
  if (side != first_zero) explain(plane, cell, kink, second_zero, side == second_zero, visit);
  if (side == first_zero || (side == unsettled && kink.curvature > 0))
    explain(plane, cell, kink, first_zero, side == first_zero, visit);
  if (side != unsettled) return settle(problem_, kink.pair, side, visit.node.encoding);
  const auto [slack, multiplier, follows] = problem_.pairs[kink.pair];
  const double push = range_in(cell, kink.most, margin).upper;
  const double pull = std::max(0.0, -range_in(cell, kink.least, margin).lower);
  visit.implied[multiplier.index].upper = push;
  visit.balance[kink.pair] = std::isinf(push + pull) ? 0.5 : std::min(push, pull) / (push + pull);
  if (kink.curvature == 0) return;
  Interval& range = visit.implied[slack.index];
  if (slack.to_upper) {
    range.lower = std::max(range.lower, problem_.bound(slack) - pull / kink.curvature);
  } else {
    range.upper = std::min(range.upper, problem_.bound(slack) + pull / kink.curvature);
  }
}

Verdict Kinks::propagate(Visit& visit) {
  if (planes_.empty()) return Verdict::pass;
  Encoding& encoding = visit.node.encoding;
  visit.implied = problem_.relaxation.columns;
  visit.reasons.clear();
  visit.balance.assign(encoding.size(), 0.5);
  for (const Plane& plane : planes_) {
    Cell cell = plane.whole;
    for (int k = 0; k < length(plane.kinks); ++k) {
      const std::uint8_t side = encoding[plane.kinks[k].pair];
      if (side == unsettled) continue;
      if (const Line line = line_of(plane.kinks[k], side); std::isfinite(line.constant.value))
        cell.cut(line, k);
    }
    for (const int k : cell.labels()) visit.reasons.push_back(plane.kinks[k].pair);
    for (const Kink& kink : plane.kinks) {
      if (encoding[kink.pair] == unsettled) narrow(plane, cell, kink, visit);
      if (encoding[kink.pair] != first_zero) continue;
      for (const Slack relief : kink.reliefs) {
        if (std::isinf(problem_.bound(relief))) continue;
        visit.implied[relief.index] = exactly(problem_.bound(relief));
        visit.reasons.push_back(kink.pair);
      }
    }
  }
  return Verdict::pass;
}

}  // namespace nasp
