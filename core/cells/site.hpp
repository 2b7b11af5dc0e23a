#pragma once

#include "core/cells/chart.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {

/// A slack of the cell or of a leader's constraint that can be 0 somewhere in the cell.
struct Wall {
  Slack slack;
  Form form;
  int pair = -1;
  int keeper = -1;  ///< The only leader who has to keep it, if there is such a one.
  /// A point at which a multiplier is 0 lies in two cells. It belongs to the one that holds the multiplier
  /// there, so the other needs only the points at which it is positive.
  bool is_strict = false;
  // In the node:
  bool touches = false;
  bool is_tight = false;
};

/// What a node of the search for a pure equilibrium has left of its cell, in the cell's chart.
///
/// It is also the rule that lists the cells. If the followers' responses are convex sets, each cell can be
/// reached from any other by turning one pair at a time, so a cell names its neighbours as leaves. Otherwise
/// it branches on all pairs.
class Site : public Relaxation, public Rule {
 public:
  /// The problem must outlive this; see problem_of().
  explicit Site(const Problem& searched);

  Verdict propagate(Visit& visit) override;
  Verdict solve(Visit& visit) override;

  /// Replaces the node by its part with one more cut, or with each in turn.
  Verdict keep(std::span<const Form> cuts, Visit& visit) const;
  /// Notes that a node is closed without a proof.
  static Verdict give_up(Visit& visit);

  const Problem& problem;
  Chart chart;
  std::vector<Wall> walls;
  Polytope region{0};
  /// A point at which only those forms are 0 that are so all over the node, and the game's variables there.
  Form centre;
  std::vector<double> values;
  std::vector<Form> equations;  ///< Those forms.

 private:
  bool find_walls();
  [[nodiscard]] Wall wall_of(Slack slack, const Encoding& cell) const;

  std::vector<int> pair_of_;  ///< For the lower and the upper slack of each place.
  std::optional<NodeSolver> solver_;
  Encoding cell_;  ///< The one that the chart and the walls are of.
  bool has_points_ = false;
};

/// The same inequality with rates of at most 1.
Form levelled(Form form);

}  // namespace nasp
