#pragma once

#include <memory>
#include <optional>

#include "core/base/stop.hpp"
#include "core/lp/program.hpp"

class ClpSimplex;

namespace nasp {

enum class LpStatus : std::uint8_t { optimal, infeasible, unbounded };

/// What every solve needs to know besides its problem.
struct Context {
  const Stop* stop = nullptr;
  bool careful = false;  ///< Give up warm starts and other shortcuts.

  void check() const {
    if (stop != nullptr) stop->check();
  }
};

/// Clp's status of each column and row.
struct Basis {
  std::vector<std::uint8_t> columns;
  std::vector<std::uint8_t> rows;
};

/// Minimizes a cost over a polyhedron with Clp, warm-started from the previous solve.
///
/// Clp's statuses are sometimes wrong, so each is accepted only with evidence that passes the checks of
/// evidence.hpp. Otherwise slower and safer methods follow, and last a NumericalError.
class Simplex {
 public:
  /// `matrix` must outlive the solver. Costs left out are 0.
  Simplex(const Polyhedron& matrix, std::span<const double> cost, Context context);
  Simplex(const Simplex&) = delete;
  Simplex& operator=(const Simplex&) = delete;
  ~Simplex();

  void set_cost(std::span<const double> cost);
  void set_bounds(const Bounds& bounds);
  /// Columns and rows added since `basis` was taken start at a bound and basic, respectively.
  void set_basis(const Basis& basis);

  LpStatus solve();

  /// An optimal point or, if unbounded, a feasible one; and its row activities.
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] const std::vector<double>& activities() const { return activities_; }
  [[nodiscard]] double objective() const { return dot(cost_, values_).value * cost_unit_; }
  /// If optimal: the least objective that the duals prove without any tolerance, which may be -infinity.
  [[nodiscard]] double proved_objective() const;
  /// If optimal: the change in the objective for a unit more of the row's binding bound.
  [[nodiscard]] double dual(int row) const { return duals_[row] * cost_unit_; }
  /// If optimal: the bounds that leave just the optimal points.
  [[nodiscard]] Bounds optimal_face() const;
  /// If optimal or infeasible: what the proof of that leans on.
  [[nodiscard]] Slopes slopes() const;
  /// If unbounded: an improving ray of norm 1, and its row activities.
  [[nodiscard]] const std::vector<double>& ray() const { return ray_; }
  [[nodiscard]] const std::vector<double>& ray_activities() const { return ray_activities_; }
  [[nodiscard]] Basis basis() const;

 private:
  enum class Start : std::uint8_t { dual, primal };

  void store_cost(std::span<const double> cost);
  void load();
  bool survives(const std::function<void()>& call);
  std::optional<LpStatus> solve_warm();
  std::optional<LpStatus> solve_cold(bool scaled, double tolerance);
  std::optional<LpStatus> solve_by_parts();
  std::optional<LpStatus> solve_without_matrix();
  std::optional<LpStatus> checked_status(double tolerance);
  bool read_point(double tolerance);
  bool read_farkas_ray(std::vector<double> weights);

  const Polyhedron& matrix_;
  Context context_;
  Bounds bounds_;
  std::vector<double> cost_;  ///< In units of cost_unit_.
  double cost_unit_ = 1;
  std::unique_ptr<ClpSimplex> clp_;
  Start start_ = Start::primal;
  bool auxiliary_ = false;  ///< Whether this LP was made by solve_by_parts.
  std::vector<double> values_;
  std::vector<double> activities_;
  LpStatus status_ = LpStatus::infeasible;
  std::vector<double> duals_;  ///< Or, if infeasible, a Farkas ray.
  std::vector<double> ray_;
  std::vector<double> ray_activities_;
};

}  // namespace nasp
