#pragma once

#include "core/check/checker.hpp"
#include "core/lp/active_set.hpp"

namespace nasp {

/// A point from a program, and a lower bound on the cost that goes with it.
struct Estimate {
  LpStatus status = LpStatus::infeasible;
  Answer answer;
  double bound = infinity;
};

/// A player's quadratic cost, and the programs that bound it. It is a convex function less a few squares
/// g * s^2. Each square is the greatest of its tangents, so the cost is the least of the convex functions
/// with g * (y^2 - 2 * y * s) in their place. That least is at y = s.
///
/// The functions that solve a program return nothing if its answer fails its check.
class QuadraticCost {
 public:
  /// `cost` has the weight of the products at their column. The arguments must outlive this.
  QuadraticCost(const Polyhedron& lp, const Quadratic& quadratic, std::span<const double> cost,
                Precision precision);

  [[nodiscard]] double at(std::span<const double> x) const;
  /// What a bound that is found at the point loses to rounding error.
  [[nodiscard]] double error_at(std::span<const double> x) const {
    return tol::recomputed * unit_ * rewritten_at(x).size;
  }
  /// At such a point within such bounds, and beside such a cutoff, costs that differ by less are tied.
  [[nodiscard]] double resolution(std::span<const double> x, const Bounds& bounds, double cutoff) const;
  /// The cost as it was written, and the Hessian of its rewritten form. Slopes are in the same unit.
  [[nodiscard]] const std::vector<double>& written_linear() const { return written_; }
  [[nodiscard]] Hessian written_hessian() const;
  [[nodiscard]] const Hessian& hessian() const { return hessian_; }
  [[nodiscard]] check::Duals duals_of(const Answer& answer) const {
    return {answer.values, answer.slopes.rows, unit_};
  }
  std::vector<std::vector<double>> free_directions(const Bounds& bounds) {
    return solver_.free_directions(bounds);
  }

  [[nodiscard]] ActiveSet::Start start() const { return solver_.start(); }
  void go_to(const ActiveSet::Start& start) { solver_.go_to(start); }

  /// A point at which sign * the column is least, without a bound.
  std::optional<Estimate> least_of_column(const Bounds& bounds, int column, double sign);
  /// A stationary point of the cost. Its bound holds only if the cost is convex within `bounds`.
  std::optional<Estimate> descend(const Bounds& bounds);
  /// The least cost with g * (s - a) * (s - b) added for each square, for its chord [a, b].
  std::optional<Estimate> solve_convex(const Bounds& bounds, std::span<const Interval> chords);
  /// What the chord of a square falls short by at x.
  [[nodiscard]] double shortfall(Term square, const Bounds& bounds, std::span<const double> x) const;
  /// For a cost with one square: a bound from its tangents at both ends of its range, whose solutions
  /// `ends` receives. It is exact if the same bounds are tight at both.
  std::optional<double> between_tangents(const Bounds& bounds, std::array<Estimate, 2>& ends);

 private:
  std::optional<Estimate> solve(const Bounds& bounds, std::span<const double> linear, const Hessian& hessian);
  [[nodiscard]] Sum rewritten_at(std::span<const double> x) const;

  const Quadratic& quadratic_;
  double unit_;    ///< Of the members below.
  double weight_;  ///< Of the products.
  std::vector<double> written_;
  std::vector<double> linear_;
  Hessian hessian_;
  Hessian convex_;
  ActiveSet solver_;
};

}  // namespace nasp
