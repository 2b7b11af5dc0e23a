#pragma once

#include "core/lp/simplex.hpp"

namespace nasp {

/// The relaxations of one problem's nodes, on one warm-started LP.
class NodeSolver {
 public:
  NodeSolver(const Lpcc& problem, std::span<const double> cost, Context context)
      : problem_(problem), lp_(problem.relaxation, cost, context) {}

  /// Keeps the columns within these bounds from now on.
  void confine(const std::vector<Interval>& columns) { implied_ = columns; }

  LpStatus solve(const Encoding& encoding) {
    consistent_ = restrict_bounds(problem_, encoding, bounds_);
    for (std::size_t j = 0; j < implied_.size() && consistent_; ++j) {
      Interval& range = bounds_.columns[j];
      range = {std::max(range.lower, implied_[j].lower), std::min(range.upper, implied_[j].upper)};
      consistent_ = range.lower <= range.upper;
    }
    if (!consistent_) return status_ = LpStatus::infeasible;
    lp_.set_bounds(bounds_);
    return status_ = lp_.solve();
  }

  /// The slack at the last solution, which is exactly 0 at a bound. On a ray it is the slack far along it.
  [[nodiscard]] double value(Slack slack) const {
    const double sign = slack.to_upper ? -1 : 1;
    const double at_point =
        sign * ((slack.is_row ? lp_.activities() : lp_.values())[slack.index] - problem_.bound(slack));
    if (status_ != LpStatus::unbounded) return at_point;
    const double growth = sign * (slack.is_row ? lp_.ray_activities() : lp_.ray())[slack.index];
    return at_point + 1e9 * growth;
  }

  /// The cost of the last solution.
  [[nodiscard]] double objective() const {
    return status_ == LpStatus::unbounded ? -infinity : lp_.objective();
  }
  /// Whether the last solve ended with duals or a Farkas ray.
  [[nodiscard]] bool has_proof() const { return consistent_ && status_ != LpStatus::unbounded; }
  Simplex& lp() { return lp_; }

 private:
  const Lpcc& problem_;
  Simplex lp_;
  Bounds bounds_;
  std::vector<Interval> implied_;
  bool consistent_ = false;
  LpStatus status_ = LpStatus::infeasible;
};

}  // namespace nasp
