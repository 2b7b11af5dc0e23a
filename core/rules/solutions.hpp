#pragma once

#include "core/tree/node_solver.hpp"

namespace nasp {

/// The polyhedron of a solution that violates no pair, and has whole integers.
Encoding polyhedron_of(const Relaxed& relaxed, Encoding encoding);

/// Makes such a solution the best of the search.
void keep(Solution solution, double cost, Search& search);
void accept(const Relaxed& relaxed, Encoding polyhedron, double cost, Search& search);

/// The last rule over an LP. What all others pass is the best point of its node.
class Solutions : public Rule {
 public:
  explicit Solutions(const Lpcc& problem) : problem_(problem) {}

  Verdict enforce(Visit& visit) override {
    const Relaxed relaxed = relaxed_at(problem_, visit);
    accept(relaxed, polyhedron_of(relaxed, visit.node.encoding), visit.node.bound, visit.search);
    return Verdict::done;
  }

 private:
  const Lpcc& problem_;
};

/// Comes before that where the LP has cuts. It solves the solution's polyhedron without them, so that their
/// rounding error stays out of answers.
class UncutSolutions : public Rule {
 public:
  /// The arguments must outlive this.
  UncutSolutions(const Lpcc& uncut, NodeSolver& solver) : problem_(uncut), solver_(solver) {}

  Verdict enforce(Visit& visit) override;

 private:
  const Lpcc& problem_;
  NodeSolver& solver_;
};

}  // namespace nasp
