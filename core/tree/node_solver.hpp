#pragma once

#include "core/lp/simplex.hpp"
#include "core/tree/tree.hpp"

namespace nasp {

/// The solution of a node's relaxation.
struct Relaxed {
  const Lpcc& problem;
  const Answer& answer;
  bool unbounded = false;

  /// The slack, which is exactly 0 at a bound. On a ray it is the slack far along it.
  [[nodiscard]] double value(Slack slack) const {
    const double sign = slack.to_upper ? -1 : 1;
    const double at_point =
        sign * ((slack.is_row ? answer.activities : answer.values)[slack.index] - problem.bound(slack));
    if (!unbounded) return at_point;
    return at_point + 1e9 * sign * (slack.is_row ? answer.ray_activities : answer.ray)[slack.index];
  }
};

inline Relaxed relaxed_at(const Lpcc& problem, const Visit& visit) {
  return {problem, *visit.answer, visit.unbounded};
}

/// These intersect bounds with others, and return false if they contradict.
bool narrow(std::span<const Interval> columns, Bounds& bounds);
bool narrow(std::span<const Limit> limits, Bounds& bounds);

/// Ends a node that the rows times these multipliers contradict, or else its bounds alone.
inline Verdict contradict(const Visit& visit, std::span<const double> multipliers = {}) {
  if (visit.checker != nullptr) visit.checker->refute(multipliers);
  return Verdict::done;
}

/// The LP of a problem without its unsettled pairs, warm-started from node to node.
class NodeSolver : public Relaxation {
 public:
  /// The arguments must outlive this.
  NodeSolver(const Lpcc& problem, std::span<const double> cost, Precision precision)
      : problem_(problem),
        cost_(cost),
        precision_(precision),
        lp_(std::in_place, problem.relaxation, cost, precision) {}

  Verdict solve(Visit& visit) override;
  LpStatus solve(const Encoding& encoding, std::span<const Limit> limits = {},
                 std::span<const Interval> implied = {});

  /// Adds rows, which stay for all later nodes. With `drops_loose`, the earlier ones go unless the last
  /// solution leans on them. Returns the places of those that stay.
  std::vector<int> add_cuts(std::span<const Constraint> cuts, bool drops_loose = false);
  void drop_cuts();
  [[nodiscard]] std::size_t cuts() const { return rows().rows.size() - problem_.relaxation.rows.size(); }

  /// These describe the last solution.
  [[nodiscard]] double value(Slack slack) const {
    return Relaxed{problem_, lp_->answer(), status_ == LpStatus::unbounded}.value(slack);
  }
  [[nodiscard]] double objective() const {
    return status_ == LpStatus::unbounded ? -infinity : lp_->objective();
  }
  [[nodiscard]] const Bounds& bounds() const { return bounds_; }
  Simplex& lp() { return *lp_; }

 private:
  [[nodiscard]] const Polyhedron& rows() const { return with_cuts_ ? *with_cuts_ : problem_.relaxation; }

  const Lpcc& problem_;
  std::span<const double> cost_;
  Precision precision_;
  std::optional<Polyhedron> with_cuts_;
  std::optional<Simplex> lp_;
  Bounds bounds_;
  bool consistent_ = false;
  LpStatus status_ = LpStatus::infeasible;
};

/// The cheapest points of a polyhedron: the bounds that leave just them, and one of them.
struct Face {
  Bounds bounds;
  std::vector<double> point;
};

/// Throws NumericalError if the polyhedron has no cheapest point.
Face optimal_face(const Lpcc& problem, const Encoding& encoding, std::span<const double> cost,
                  Precision precision);

}  // namespace nasp
