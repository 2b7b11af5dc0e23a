#pragma once

#include "core/tree/node_solver.hpp"

namespace nasp {

/// Takes from each integer the values that break a row, or that its reduced cost makes too dear. It also
/// closes a node whose bound leaves no room for a better cost, where costs are whole.
class Fixing : public Rule {
 public:
  /// The problem and the solver must outlive this.
  Fixing(const Lpcc& problem, std::span<const double> cost, NodeSolver& solver);

  Verdict propagate(Visit& visit) override;
  Verdict enforce(Visit& visit) override;
  /// A node with a higher bound has no point that beats the cutoff.
  [[nodiscard]] double highest_bound(double cutoff) const;

 private:
  /// Narrows an integer that raises a sum at this slope, if the sum has only so much room to rise.
  void confine(int column, double slope, double room, Visit& visit);
  /// Narrows the integers of a row by its upper bound or, with the sign -1, its lower one. False if no values
  /// keep that.
  bool keep_row(int row, double sign, Visit& visit);

  const Lpcc& problem_;
  NodeSolver& solver_;
  double cost_step_ = 0;
  std::vector<int> integer_of_;  ///< For each column; -1 if it is continuous.
  std::vector<int> rows_;        ///< Those with an integer.
  Bounds bounds_;
  bool has_narrowed_ = false;
};

}  // namespace nasp
