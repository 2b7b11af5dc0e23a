#pragma once

#include "core/tree/node_solver.hpp"

namespace nasp {

/// Holds a point of all players' pure strategies against their best responses. One that gains becomes a cut:
/// the rival spends no more than that response would cost it. Cuts last for one task.
class Rivals : public Rule {
 public:
  /// Finishes the search for a best response.
  using Responder = std::function<void(const Searched&, std::span<const double> cost, Search&)>;

  Rivals(std::span<const Rival> rivals, NodeSolver& solver, Responder respond)
      : rivals_(rivals), solver_(solver), respond_(std::move(respond)) {}

  Verdict propagate(Visit& visit) override;
  Verdict enforce(Visit& visit) override;

 private:
  /// For each rival who gains at the visit's point, or for all.
  std::vector<Constraint> cuts_at(Visit& visit, bool all) const;

  std::span<const Rival> rivals_;
  NodeSolver& solver_;
  Responder respond_;
  std::vector<double> last_;  ///< The point that the node's last cuts were to remove.
};

}  // namespace nasp
