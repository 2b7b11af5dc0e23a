#pragma once

#include "core/base/stop.hpp"
#include "core/model/program.hpp"

namespace nasp {

enum class LpStatus : std::uint8_t { optimal, infeasible, unbounded };

/// A careful solve has tighter tolerances, and keeps small values that may be noise.
enum class Precision : std::uint8_t { normal, careful };

/// Minimize cost . x over the rows of `matrix`, whose own bounds `bounds` replaces.
struct Lp {
  const Polyhedron& matrix;
  const Bounds& bounds;
  std::span<const double> cost;  ///< One for each column.
  bool careful = false;          ///< Whether to keep small values that may be noise.
  /// Where the costs are a gradient: the size of the terms that each is the sum of.
  std::span<const double> cost_sizes = {};
};

/// The evidence for an LP's status, free of rounding noise: what is at a bound or 0 is so exactly.
struct Answer {
  /// An optimal point or, if unbounded, a feasible one; and its row activities.
  std::vector<double> values;
  std::vector<double> activities;
  /// The reduced costs and duals or, if infeasible, the same of a Farkas ray.
  Slopes slopes;
  /// If unbounded: an improving ray of norm 1, and its row activities.
  std::vector<double> ray;
  std::vector<double> ray_activities;
};

}  // namespace nasp
