#pragma once

#include "core/tree/node_solver.hpp"

namespace nasp {

/// Looks for a solution near that of a node's relaxation, the more rarely the more often that has failed.
///
/// It weighs each first slack with the value of its second, and minimizes their sum. For a linear follower
/// whose cost the leader moves, that is the follower's own problem. Then the sides change roles, until all
/// pairs hold. The best point of that polyhedron is the solution.
class Repair : public Rule {
 public:
  /// The arguments must outlive this. The solver may be that of the tree.
  Repair(const Lpcc& problem, std::span<const double> cost, NodeSolver& solver);

  Verdict enforce(Visit& visit) override;

 private:
  static constexpr std::int64_t least_pause = 8;  // In nodes.

  /// The cost of the slacks of one side. It is empty if all pairs hold.
  [[nodiscard]] std::vector<double> penalty(const Answer& at, std::uint8_t side) const;
  bool improves(Visit& visit);

  const Lpcc& problem_;
  std::span<const double> cost_;
  NodeSolver& solver_;
  bool applies_;  ///< To followers who are all continuous.
  std::int64_t pause_ = least_pause;
  std::int64_t next_ =
      4 * least_pause;  ///< The node at which it tries next. Most parts end before the first.
};

}  // namespace nasp
