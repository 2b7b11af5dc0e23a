#pragma once

#include "core/model/program.hpp"

namespace nasp {

/// The columns of a follower's multipliers, and what a unit of each is worth. -1 stands for a missing bound.
struct FollowerMultipliers {
  std::vector<int> of_lower;
  std::vector<int> of_upper;
  std::vector<double> bound_units;
  std::vector<int> of_constraints;
  std::vector<double> constraint_units;
};

/// A player's feasible set: its constraints and its followers' KKT conditions.
///
/// The first `primal` columns stand for the player's variables, then come multipliers, the sums that many
/// followers see, and the digits of integers. Each pair is the slack of a follower's inequality and then its
/// multiplier, or the two slacks of a digit.
struct KktSystem {
  Lpcc problem;
  int primal = 0;
  /// The column of each variable. Variables that share a column are a pool, and the column is their sum.
  std::vector<int> column_of;
  /// Each variable is its origin plus its unit times its column; see WorkingGame. Filled in for stored
  /// systems only.
  std::vector<double> units;
  std::vector<double> origins;
  /// One for each follower. They are not stored.
  std::vector<FollowerMultipliers> multipliers;
  /// The player's lifted products, over the columns. The last primal column stands for their sum, but no row
  /// says so. They are not stored.
  std::vector<Product> products;
};

/// The cost of each primal column: in a pool, that of its cheapest variable.
std::vector<double> column_costs(const KktSystem& system, std::span<const double> variable_costs);

/// The values of the variables for given columns, with each pool's total on its cheapest variable.
std::vector<double> variable_values(const KktSystem& system, std::span<const double> columns,
                                    std::span<const double> variable_costs);

/// The primal columns for given variables.
std::vector<double> column_values(const KktSystem& system, std::span<const double> variables);

}  // namespace nasp
