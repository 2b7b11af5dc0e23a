#pragma once

#include "core/lp/hessian.hpp"
#include "core/lp/tableau.hpp"

namespace nasp {

/// Minimizes cost . x + x' H x / 2 over a polyhedron, by a primal active-set method on a dense tableau.
///
/// Its answers pass the checks of evidence.hpp, with the gradient as the cost. So an optimum is global where
/// the function is convex on the polyhedron, and otherwise stationary. The function never bends up along a
/// ray.
class ActiveSet : private Tableau {
 public:
  /// `matrix` must outlive the solver.
  ActiveSet(const Polyhedron& matrix, Precision precision);

  /// Goes on from the last point. Costs should be about 1. Nothing is returned if no answer passes its check.
  std::optional<LpStatus> solve(const Bounds& bounds, std::span<const double> cost, const Hessian& hessian,
                                Answer& answer);
  /// A basis of the moves that keep the fixed columns and rows as they are. Each has the change of every
  /// column, and then of every row.
  std::vector<std::vector<double>> free_directions(const Bounds& bounds);

 private:
  struct Direction {
    std::vector<double> move;  ///< Of the columns and then the rows.
    std::vector<double> bend;  ///< The Hessian times that.
  };

  std::optional<LpStatus> attempt(const Bounds& bounds, Answer& answer);
  std::optional<LpStatus> descend_from_feasible(const Bounds& bounds, Answer& answer);
  void refactor(const Basis& basis);
  void place_basic_variables();
  void compute_gradient();
  [[nodiscard]] Sum slope_in(int column) const;
  [[nodiscard]] std::vector<double> edge(int column) const;
  int steepest_column();
  std::optional<LpStatus> descend();
  bool release(int column);
  [[nodiscard]] int blocker(std::span<const double> move, double& step) const;
  void hold(int variable);
  std::optional<Direction> take_from_face(int variable);
  bool accepts(LpStatus status, const Bounds& bounds, Answer& answer);

  Precision precision_;
  std::span<const double> linear_;
  const Hessian* hessian_ = nullptr;
  std::vector<double> gradient_;
  std::vector<double> gradient_sizes_;
  /// The non-basic variables that may move. The point is stationary in all of them.
  std::vector<std::uint8_t> released_;
  /// Directions that span their moves. Each is conjugate to the others, and has a curvature of 1.
  std::vector<Direction> face_;
  std::vector<double> ray_;
};

}  // namespace nasp
