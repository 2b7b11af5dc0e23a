#pragma once

#include "core/tree/node_solver.hpp"

namespace nasp {

/// The bounds of a node and the solution of its relaxation, as far as obstacles need them.
class NodeView {
 public:
  /// The arguments must outlive this.
  NodeView(const Lpcc& problem, const Visit& visit);

  [[nodiscard]] Interval range(int place) const { return at_place(bounds_, place); }
  /// Whether the node may have a point within the limit.
  [[nodiscard]] bool can_meet(const Limit& limit) const {
    return check::can_meet(limit, range(limit.column), problem_.relaxation, bounds_.columns);
  }

 private:
  const Lpcc& problem_;
  Bounds bounds_;
};

/// Whether the solution of a relaxation meets one of the obstacles, or is so near that an LP could not tell.
inline bool meets_any(std::span<const check::Obstacle> obstacles, const Answer& answer) {
  const int columns = length(answer.values);
  return std::ranges::any_of(obstacles, [&](const check::Obstacle& obstacle) {
    const auto& [place, range] = obstacle.met;
    const double value = place < columns ? answer.values[place] : answer.activities[place - columns];
    return value >= range.lower - tol::margin && value <= range.upper + tol::margin;
  });
}

/// Replaces the node by one child for each alternative that it can meet, and returns those. Each avoids the
/// obstacles before its own, so no two overlap.
std::span<const Node> branch_on(const check::Alternatives& alternatives, const NodeView& view, Visit& visit);

}  // namespace nasp
