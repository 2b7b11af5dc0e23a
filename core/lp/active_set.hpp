#pragma once

#include "core/lp/dictionary.hpp"
#include "core/lp/hessian.hpp"

namespace nasp {

/// Minimizes cost . x + x' H x / 2 over a polyhedron, by a primal active-set method on sparse factors.
///
/// Its answers pass the checks of evidence.hpp, with the gradient as the cost. So an optimum is global where
/// the function is convex on the polyhedron, and otherwise stationary. The function never bends up along a
/// ray.
class ActiveSet : public Dictionary {
 public:
  /// `matrix` must outlive the solver.
  ActiveSet(const Polyhedron& matrix, Precision precision);

  /// Goes on from the last point. Costs should be about 1. Nothing is returned if no answer passes its check.
  std::optional<LpStatus> solve(const Bounds& bounds, std::span<const double> cost, const Hessian& hessian,
                                Answer& answer);

 private:
  std::optional<LpStatus> attempt(const Bounds& bounds, Answer& answer);
  std::optional<LpStatus> descend_from_feasible(const Bounds& bounds, Answer& answer);
  void compute_gradient();
  void compute_slopes();
  Sum slope_along_edge(int variable);
  [[nodiscard]] Sum along_move(std::span<const double> slopes, std::span<const double> sizes) const;
  void compute_bend();
  int steepest_variable();
  std::optional<LpStatus> descend();
  bool project(std::span<const double> cost, double noise);
  void move_by_weights();
  void normalize_move(double sign);
  bool conjugate_again();
  bool release(int variable);
  [[nodiscard]] Term blocker(double& step) const;
  bool hold(int variable);
  bool accepts(LpStatus status, const Bounds& bounds, Answer& answer);

  Precision precision_;
  std::span<const double> linear_;
  const Hessian* hessian_ = nullptr;
  // These four have an entry for each variable, which is 0 for a row.
  std::vector<double> gradient_;
  std::vector<double> gradient_sizes_;
  std::vector<double> bend_;  ///< The Hessian times the move.
  std::vector<double> bend_sizes_;
  std::vector<int> bent_;  ///< The columns in which the bend has terms.
  /// The non-basic variables that may move. The point is stationary in all of them.
  std::vector<int> released_;
  std::vector<std::uint8_t> is_released_;
  /// Directions that span their moves, with a rate for each of them. Each direction is conjugate to the
  /// others, and has a curvature of 1.
  std::vector<std::vector<double>> face_;
  std::vector<double> weights_;  ///< The move in the same terms.
  std::vector<double> reduced_;  ///< A linear function in the same terms.
};

}  // namespace nasp
