#pragma once

#include "core/lp/simplex.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {

/// The relaxations of one problem's nodes, on one warm-started LP.
class NodeSolver {
 public:
  NodeSolver(const Lpcc& problem, std::span<const double> cost, Context context)
      : problem_(problem), lp_(problem.relaxation, cost, context) {}

  /// Keeps the columns within these bounds from now on.
  void confine(const std::vector<Interval>& columns) { implied_ = columns; }

  LpStatus solve(const Encoding& encoding, std::span<const Limit> limits = {}) {
    consistent_ =
        restrict_bounds(problem_, encoding, bounds_) && narrow(implied_, bounds_) && narrow(limits, bounds_);
    if (!consistent_) return status_ = LpStatus::infeasible;
    lp_.set_bounds(bounds_);
    return status_ = lp_.solve();
  }

  /// The last solution.
  [[nodiscard]] Relaxed relaxed() const { return {problem_, lp_.answer(), status_ == LpStatus::unbounded}; }
  [[nodiscard]] double value(Slack slack) const { return relaxed().value(slack); }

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
