#pragma once

#include "core/tree/node_solver.hpp"

namespace nasp {

/// Lists polyhedra: it branches on each pair in turn, whether or not that is violated. As a relaxation it
/// keeps the nodes that tie with the cutoff.
class Polyhedra : public Rule, public Relaxation {
 public:
  Polyhedra(const Lpcc& problem, std::span<const double> cost, Precision precision)
      : problem_(problem), precision_(precision), solver_(problem, cost, precision) {}

  Verdict solve(Visit& visit) override;
  Verdict enforce(Visit& visit) override;

 private:
  const Lpcc& problem_;
  Precision precision_;
  NodeSolver solver_;
  std::optional<NodeSolver> prober_;
  bool is_solved_ = false;
};

}  // namespace nasp
