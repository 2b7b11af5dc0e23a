#pragma once

#include "core/model/problem.hpp"
#include "core/prepare/units.hpp"

namespace nasp {

/// About how large the terms of a cost are in working commons.
inline constexpr double typical_cost = typical_size * typical_size;

/// Commons in the units of a working game. Each objective is divided by a unit of its own, and has no
/// constant.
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
  /// A function of the original variables as a working cost. `unit` receives what it was divided by.
  [[nodiscard]] Leader working_cost(const Leader& function, double& unit) const;
  /// The original values of the variables from `first` on, without the noise beside 0, bounds and integers.
  [[nodiscard]] std::vector<double> to_original(std::span<const double> values, int first) const;

 private:
  Game together_;
  WorkingGame working_;
  Commons commons_;
  std::vector<double> cost_units_;
  std::vector<double> cost_constants_;
};

/// The KKT conditions of all followers under the constraints of together(), which are its first rows.
/// It has `conditions` if the followers are monotone and none waits for another. Their responses to any one
/// choice of the leaders are then a convex set.
Problem problem_of(const Commons& commons);

}  // namespace nasp
