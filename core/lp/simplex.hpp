#pragma once

#include "core/lp/clp_solver.hpp"
#include "core/lp/tableau.hpp"

namespace nasp {

/// Minimizes a cost over a polyhedron, warm-started from the previous solve.
///
/// A status is accepted only with evidence that passes the checks of evidence.hpp. A small LP goes to a dense
/// tableau first. So does a sparse one of medium size, once it has been solved many times. Clp takes large
/// ones and those that fail there, and what fails in Clp is decided in exact arithmetic.
class Simplex {
 public:
  /// `matrix` must outlive the solver. Costs left out are 0. Where they are differences, each has the
  /// rounding error of this share of the largest.
  Simplex(const Polyhedron& matrix, std::span<const double> cost, Precision precision, double blur = 0);
  Simplex(const Simplex&) = delete;
  Simplex& operator=(const Simplex&) = delete;
  ~Simplex() = default;

  void set_cost(std::span<const double> cost);
  void set_bounds(const Bounds& bounds) { bounds_ = bounds; }
  /// Columns and rows added since `basis` was taken start at a bound and basic, respectively.
  void set_basis(const Basis& basis);
  /// The rows from this one on are cuts. They have rounding error, so exact arithmetic goes without them.
  void set_first_cut(int row) { own_rows_ = row; }
  [[nodiscard]] int first_cut() const { return own_rows_; }

  LpStatus solve();

  [[nodiscard]] const Answer& answer() const { return answer_; }
  /// An optimal point or, if unbounded, a feasible one; and its row activities.
  [[nodiscard]] const std::vector<double>& values() const { return answer_.values; }
  [[nodiscard]] const std::vector<double>& activities() const { return answer_.activities; }
  [[nodiscard]] double objective() const { return dot(cost_, values()).value * cost_unit_; }
  /// The size of the objective's terms.
  [[nodiscard]] double gross_objective() const { return dot(cost_, values()).size * cost_unit_; }
  /// If optimal: the change in the objective for a unit more of the row's binding bound.
  [[nodiscard]] double dual(int row) const { return answer_.slopes.rows[row] * cost_unit_; }
  /// What a unit of the slopes is worth.
  [[nodiscard]] double cost_unit() const { return cost_unit_; }
  /// If optimal: the bounds that leave just the optimal points.
  [[nodiscard]] Bounds optimal_face() const;
  /// If optimal or infeasible: what the proof of that leans on.
  [[nodiscard]] const Slopes& slopes() const { return answer_.slopes; }
  /// If unbounded: an improving ray of norm 1.
  [[nodiscard]] const std::vector<double>& ray() const { return answer_.ray; }
  [[nodiscard]] Basis basis() const;

 private:
  [[nodiscard]] Lp problem() const {
    return {matrix_, bounds_, cost_, precision_ == Precision::careful, sizes_};
  }

  const Polyhedron& matrix_;
  Precision precision_;
  std::uint8_t clp_solves_ = 0;  ///< Counted only while a tableau is yet to take over.
  int own_rows_;
  Bounds bounds_;
  std::vector<double> cost_;  ///< In units of cost_unit_.
  double cost_unit_ = 1;
  double blur_;
  std::vector<double> sizes_;  ///< Of the terms of the costs, if there is a blur.
  std::optional<Tableau> tableau_;
  std::optional<ClpSolver> clp_;
  Answer answer_;
};

}  // namespace nasp
