#include "core/rules/convex_relaxation.hpp"

#include "core/base/error.hpp"
#include "core/rules/faces.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {

Verdict ConvexRelaxation::solve(Visit& visit) {
  Node& node = visit.node;
  start_from_parent(visit);
  if (!restrict_bounds(problem, node.encoding, bounds) || !narrow(visit.implied, bounds) ||
      !restrict_to_face(problem.relaxation, node.faces, bounds))
    return contradict(visit);
  const Bounds of_face = bounds;
  if (!narrow(node.limits, bounds)) return contradict(visit);
  if (!find_ranges(visit)) return contradict(visit, found.answer.slopes.rows);
  std::vector<Interval> chords;
  for (const Term& square : squares) chords.push_back(bounds.columns[square.index]);
  const bool has_chords = std::all_of(
      chords.begin(), chords.end(), [](Interval chord) { return std::isfinite(chord.upper - chord.lower); });
  const auto is_of_square = [&](const Limit& limit) {
    return !squares.empty() && limit.column >= squares[0].index && limit.column <= squares.back().index;
  };
  const std::size_t limits = std::count_if(node.limits.begin(), node.limits.end(), is_of_square);
  may_split = !squares.empty() && has_chords && node.faces.empty() && limits < most_limits_;
  concave.reset();
  if (!squares.empty() && !may_split) concave = concave_move(cost.hessian(), cost.free_directions(of_face));

  std::optional<Estimate> solved =
      is_convex() || !has_chords ? cost.descend(bounds) : cost.solve_convex(bounds, chords);
  if (!solved) {
    if (branch_on_next_pair(problem, first_zero, visit) == Verdict::done) return Verdict::done;
    throw NumericalError("a quadratic program has no answer that passes its check");
  }
  found = std::move(*solved);
  last_ = cost.start();
  const bool is_bound = is_convex() || has_chords;
  if (found.status == LpStatus::infeasible) {
    node.bound = infinity;
    if (visit.checker != nullptr) visit.checker->refute(found.answer.slopes.rows);
  } else {
    resolution = cost.resolution(found.answer.values, bounds, visit.search.cutoff);
    if (is_bound) node.bound = std::max(node.bound, with_ties(found.bound));
    measure_shortfall();
  }
  if (visit.checker != nullptr && is_bound && found.status == LpStatus::optimal) {
    const check::Duals duals = cost.duals_of(found.answer);
    is_convex() ? visit.checker->bound_on_face(duals) : visit.checker->bound_by_chords(duals, chords);
  }
  const bool teaches = squares.empty() && !promising(found.bound, visit.search.cutoff);
  visit.answer = teaches || promising(node.bound, visit.search.cutoff) ? &found.answer : nullptr;
  visit.unbounded = found.status == LpStatus::unbounded;
  reached = infinity;
  return Verdict::pass;
}

void ConvexRelaxation::start_from_parent(const Visit& visit) {
  const std::vector<Node>& open = visit.search.open;
  constexpr std::size_t most_kept = 1000;
  if (starts_.size() == most_kept) starts_.clear();
  // A node that has branched leaves more open ones, and the last of those is its child.
  if (!last_.values.empty() && !open.empty() && open.size() > open_)
    starts_[open.back().bound] = std::move(last_);
  last_ = {};
  open_ = open.size();
  if (const auto parent = starts_.find(visit.node.bound); parent != starts_.end()) cost.go_to(parent->second);
}

/// Gives the concave columns the finite bounds that the node implies. False if it has no point, as `found`
/// then shows.
bool ConvexRelaxation::find_ranges(Visit& visit) {
  for (const Term& square : squares) {
    Interval range = bounds.columns[square.index];
    for (const double sign : {1.0, -1.0}) {
      double& end = sign > 0 ? range.lower : range.upper;
      if (std::isfinite(end)) continue;
      std::optional<Estimate> extreme = cost.least_of_column(bounds, square.index, sign);
      if (!extreme || extreme->status == LpStatus::unbounded) continue;
      found = std::move(*extreme);
      if (found.status == LpStatus::infeasible) return false;
      end = found.answer.values[square.index];
      if (range.lower > range.upper) end = sign > 0 ? range.upper : range.lower;
      if (visit.checker != nullptr)
        visit.checker->narrow(square.index, sign, end, {found.answer.values, found.answer.slopes.rows});
    }
    if (range != bounds.columns[square.index])
      visit.node.limits.push_back({square.index, bounds.columns[square.index] = range});
  }
  return true;
}

void ConvexRelaxation::measure_shortfall() {
  shortfall = 0;
  double largest = -infinity;
  for (const Term& square : may_split ? squares : std::span<const Term>()) {
    const double own = cost.shortfall(square, bounds, found.answer.values);
    shortfall += own;
    if (own > largest) loosest = square.index;
    largest = std::max(largest, own);
  }
}

}  // namespace nasp
