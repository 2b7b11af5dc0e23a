#pragma once

#include "core/model/problem.hpp"
#include "core/prepare/units.hpp"

namespace nasp {

/// About how large the terms of a cost are in working commons.
inline constexpr double typical_cost = typical_size * typical_size;

/// Commons in the units of a working game. Each objective is divided by a unit of its own, and has
/// lost its constant and the terms of rivals alone.
class WorkingCommons {
 public:
  explicit WorkingCommons(const Commons& original);
  WorkingCommons(const WorkingCommons&) = delete;
  WorkingCommons& operator=(const WorkingCommons&) = delete;
  ~WorkingCommons() = default;

  [[nodiscard]] const Commons& commons() const { return commons_; }
  [[nodiscard]] double cost_unit(int leader) const { return cost_units_[leader]; }
  /// What an objective has besides its working cost, in that unit.
  [[nodiscard]] double cost_constant(int leader) const { return cost_constants_[leader]; }
  /// A function of the original variables as a working cost, which ranks all feasible points alike.
  [[nodiscard]] Leader working_criterion(const Leader& function) const;
  [[nodiscard]] std::vector<double> to_working(std::vector<double> values) const;
  /// The original values of the variables from `first` on, without the noise beside 0, bounds and integers.
  [[nodiscard]] std::vector<double> to_original(std::span<const double> values, int first) const;

 private:
  [[nodiscard]] Leader converted(const Leader& function, std::span<const Constraint> constraints) const;

  Game together_;
  WorkingGame working_;
  Commons commons_;
  std::vector<double> cost_units_;
  std::vector<double> cost_constants_;
};

/// The nearest whole value of an integer variable. Any other goes to 0 or a bound, if it is this near.
double without_noise(const Variable& variable, double value, double noise);

/// The KKT conditions of all followers under the constraints of together(), which are its first rows.
/// It has `conditions` if the followers are monotone and none waits for another. Their responses to any one
/// choice of the leaders are then a convex set.
Problem problem_of(const Commons& commons);

}  // namespace nasp
