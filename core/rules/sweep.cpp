#include "core/rules/sweep.hpp"

#include "core/lp/evidence.hpp"
#include "core/prepare/sizes.hpp"
#include "core/rules/pairs.hpp"
#include "core/rules/solutions.hpp"

namespace nasp {
namespace {

double weight_of(const Quadratic& quadratic, std::span<const double> cost) {
  return quadratic.column < 0 ? 0 : cost[quadratic.column];
}

/// A single large cost, such as a penalty, must not hide the others.
double unit_of(std::span<const double> cost) {
  std::vector<double> sizes;
  for (const Term& term : sparse(cost)) sizes.push_back(std::abs(term.coefficient));
  const double largest = max_norm(cost);
  return sizes.empty() ? 1 : power_of_two(std::clamp(16 * median_vote(sizes), 1e-3 * largest, largest));
}

std::vector<double> linear_part(const Searched& block, std::span<const double> cost, double unit) {
  std::vector<double> linear(block.lpcc.relaxation.columns.size());
  for (int j = 0; j < length(cost); ++j) linear[j] = j == block.quadratic.column ? 0 : cost[j] / unit;
  const double weight = weight_of(block.quadratic, cost) / unit;
  for (const auto& [j, coefficient] : block.quadratic.linear)
    linear[j] = Sum{linear[j] + weight * coefficient, std::abs(linear[j])}.beyond(tol::accumulated);
  return linear;
}

}  // namespace

Sweep::Sweep(const Searched& block, std::span<const double> cost)
    : block_(block),
      link_(block.link),
      primal_(cost.size()),
      unit_(unit_of(cost)),
      linear_(linear_part(block, cost, unit_)),
      hessian_(weight_of(block.quadratic, cost) == 0 ? std::span<const Product>() : block.quadratic.rewritten,
               weight_of(block.quadratic, cost) / unit_, length(linear_)),
      program_(block.lpcc.relaxation, linear_, hessian_, link_) {}

Verdict Sweep::solve(Visit& visit) {
  // The last rule asks for the rest of a node. Any other has ended it, and this is a new one.
  Next next = std::exchange(next_, Next::end);
  if (next == Next::end) {
    if (!restrict_bounds(block_.lpcc, visit.node.encoding, bounds_) || !narrow(visit.implied, bounds_) ||
        !narrow(visit.node.limits, bounds_))
      return contradict(visit);
    rest_ = bounds_.columns[link_];
    has_piece_ = false;
    next = Next::start;
  }
  visit.answer = &middle_;
  visit.unbounded = false;
  while (next == Next::start || next == Next::follow)
    next = next == Next::start ? start(visit) : follow(visit);
  if (next == Next::end) return Verdict::done;
  visit.node.limits = {{link_, rest_}};
  return Verdict::pass;
}

Sweep::Next Sweep::start(Visit& visit) {
  const Path::End end = program_.start(bounds_, rest_.lower);
  return end == Path::End::reached ? Next::follow : after(end, visit);
}

/// A contradiction narrows the link. Without one, the node is unbounded or its pivots are lost.
Sweep::Next Sweep::after(Path::End end, Visit& visit) {
  const std::optional<Interval> left = end == Path::End::ray ? program_.refute(middle_) : std::nullopt;
  if (left && left->lower == infinity) {
    contradict(visit, middle_.slopes.rows);
    return Next::end;
  }
  const bool rises = left && left->lower > rest_.lower;
  bounds_.columns[link_] = exactly(rest_.lower);
  const double slope = left ? middle_.slopes.columns[link_] : 1;
  // Where two kinks are all but parallel, few digits of their crossing are right.
  const double doubt =
      left ? tol::cancellation *
                 (least_value(middle_.slopes, bounds_).size + max_norm(middle_.slopes.rows) * typical_size) /
                 std::abs(slope)
           : 0;
  if (rises || (left && left->upper < rest_.lower + (has_piece_ ? doubt + sliver_at(rest_.lower) / 4 : 0))) {
    if (visit.checker != nullptr) {
      visit.checker->narrow(link_, rises ? 1 : -1, rises ? left->lower : std::min(left->upper, rest_.lower),
                            {{}, middle_.slopes.rows, 1 / std::abs(slope)});
    }
    if (!rises || left->lower > rest_.upper + doubt) return Next::end;
    if (rest_.lower < rest_.upper) {
      rest_.lower = std::min(left->lower, rest_.upper);
      has_piece_ = false;
      return Next::start;
    }
  }
  visit.unbounded = true;
  if (left || end == Path::End::lost) {
    middle_.values.assign(linear_.size(), 0);
    middle_.activities.assign(bounds_.rows.size(), 0);
    middle_.ray = middle_.values;
    middle_.ray_activities = middle_.activities;
  }
  return Next::enforce;
}

Sweep::Next Sweep::follow(Visit& visit) {
  double room = 0;
  const Path::End end = rest_.lower < rest_.upper ? program_.look_ahead(room) : Path::End::reached;
  if (end == Path::End::lost || (end == Path::End::ray && has_piece_)) return after(end, visit);
  const double to =
      rest_.lower + room < rest_.upper - sliver_at(rest_.upper) / 4 ? rest_.lower + room : rest_.upper;
  if (!program_.read((to - rest_.lower) / 2, middle_)) return after(Path::End::lost, visit);
  const Sum value = program_.value(middle_);
  arc_ = {rest_.lower,
          to,
          middle_.values[link_],
          unit_ * value.value,
          unit_ * middle_.slopes.columns[link_],
          room > 0 ? unit_ * program_.bend() : 0,
          length(visit.search.segments)};
  const double margin = tol::accumulated * unit_ * (value.size + tol::least_size);
  if (const auto first = first_below(arc_, visit.search.curve, margin)) {
    if (*first > rest_.lower && !explain_piece(*first, visit)) return after(Path::End::lost, visit);
    rest_.lower = *first;
    return Next::enforce;
  }
  const Next next = pass_piece(visit);
  if (next != Next::follow || !hessian_.row(link_).empty()) return next;
  // The cost is convex in the link too, so its tangent bounds all that follows.
  Arc line = arc_.about(to);
  line = {to, rest_.upper, to, line.value, line.slope, 0};
  if (first_below(line, visit.search.curve, margin)) return next;
  if (visit.checker != nullptr) {
    const check::Duals duals{ends_[1].values, ends_[1].slopes.rows, unit_};
    visit.checker->bound_along(duals, duals, rest_.upper);
  }
  return Next::end;
}

/// Tells the checker that the present piece bounds the node up to a place.
bool Sweep::explain_piece(double to, Visit& visit) {
  if (visit.checker == nullptr) return true;
  if (!program_.read(0, ends_[0]) || !program_.read(arc_.to - arc_.from, ends_[1])) return false;
  visit.checker->bound_along({ends_[0].values, ends_[0].slopes.rows, unit_},
                             {ends_[1].values, ends_[1].slopes.rows, unit_}, to);
  return true;
}

Sweep::Next Sweep::pass_piece(Visit& visit) {
  if (!explain_piece(arc_.to, visit)) return after(Path::End::lost, visit);
  if (arc_.to == rest_.upper) return Next::end;
  program_.move_to(rest_.lower = arc_.to);
  has_piece_ = true;
  return Next::follow;
}

Verdict Sweep::enforce(Visit& visit) {
  Search& search = visit.search;
  if (!visit.unbounded && program_.read(0, ends_[0], /*with_duals=*/false) &&
      program_.read(arc_.to - arc_.from, ends_[1], /*with_duals=*/false)) {
    Segment& segment = search.segments.emplace_back(
        Segment{polyhedron_of(relaxed_at(block_.lpcc, visit), visit.node.encoding), ends_[0].values,
                ends_[1].values});
    segment.start.resize(primal_);
    segment.end.resize(primal_);
    search.curve = lower_envelope(search.curve, {arc_});
    next_ = pass_piece(visit);
    if (next_ == Next::end) return Verdict::done;
    if (next_ == Next::follow) return Verdict::again;
    next_ = Next::end;
  }
  if (branch_on_next_pair(block_.lpcc, first_zero, visit) == Verdict::done) return Verdict::done;
  Simplex lp(block_.lpcc.relaxation, {}, Precision::normal);
  bounds_.columns[link_] = rest_;
  lp.set_bounds(bounds_);
  if (lp.solve() == LpStatus::infeasible) return contradict(visit, lp.slopes().rows);
  search.cutoff = -infinity;
  return Verdict::done;
}

}  // namespace nasp
