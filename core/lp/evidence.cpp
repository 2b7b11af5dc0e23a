#include "core/lp/evidence.hpp"

namespace nasp {
namespace {

bool within(double value, Interval range, double margin) {
  return value >= range.lower - margin && value <= range.upper + margin;
}

Interval recession(Interval range) {
  return {range.lower == -infinity ? -infinity : 0, range.upper == infinity ? infinity : 0};
}

/// cost - A' weights, for each column. The buffer is reused, as this runs at every node of a search.
const std::vector<Sum>& reduced_costs(const Polyhedron& matrix, std::span<const double> cost,
                                      std::span<const double> weights) {
  thread_local std::vector<Sum> reduced;
  reduced.assign(matrix.columns.size(), {});
  for (std::size_t j = 0; j < cost.size(); ++j) reduced[j].add(cost[j]);
  for (int r = 0; r < length(weights); ++r) {
    if (weights[r] == 0) continue;
    for (const Term& term : matrix.row(r)) reduced[term.index].add(-weights[r] * term.coefficient);
  }
  return reduced;
}

bool is_rounding_error(const Sum& reduced) { return std::abs(reduced.value) <= 1e-13 * reduced.size; }

/// The weights, without those that point to a bound which their row lacks. However small, such a weight
/// may stand for much behind large coefficients; left out, it shows in the reduced costs.
const std::vector<double>& usable(std::span<const double> weights, const Bounds& bounds) {
  thread_local std::vector<double> kept;
  kept.resize(weights.size());
  for (std::size_t r = 0; r < weights.size(); ++r) {
    const double weight = weights[r];
    kept[r] = std::isinf(weight > 0 ? bounds.rows[r].lower : bounds.rows[r].upper) ? 0 : weight;
  }
  return kept;
}

/// Adds the least value of slope * v over `range`. False if there is none; a slope within `noise` has one.
bool add_minimum(Sum& sum, double slope, double noise, Interval range, double at = 0) {
  const double bound = slope > 0 ? range.lower : range.upper;
  if (std::isinf(bound)) return std::abs(slope) <= noise;
  sum.add(slope * (bound - at));
  return true;
}

}  // namespace

bool is_feasible(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> x, double tolerance,
                 std::vector<double>& activities) {
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!within(x[j], bounds.columns[j], tolerance * (1 + std::abs(x[j])))) return false;
  }
  activities.resize(bounds.rows.size());
  for (int r = 0; r < length(bounds.rows); ++r) {
    const Sum activity = dot(matrix.row(r), x);
    activities[r] = activity.value;
    if (!within(activity.value, bounds.rows[r], tolerance * (1 + activity.size))) return false;
  }
  return true;
}

bool is_optimal(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> cost,
                std::span<const double> x, std::span<const double> duals, double tolerance) {
  // cost . (v - x) = reduced . (v - x) + duals . A (v - x), and each term has a least value over its bounds.
  Sum gain;
  duals = usable(duals, bounds);
  const std::vector<Sum>& reduced = reduced_costs(matrix, cost, duals);
  double size = 1;
  for (std::size_t j = 0; j < x.size(); ++j) {
    size += reduced[j].size * std::abs(x[j]);
    if (is_rounding_error(reduced[j])) continue;
    if (!add_minimum(gain, reduced[j].value, tolerance * (1 + reduced[j].size), bounds.columns[j], x[j]))
      return false;
  }
  for (int r = 0; r < length(duals); ++r) {
    if (duals[r] != 0) add_minimum(gain, duals[r], 0, bounds.rows[r], dot(matrix.row(r), x).value);
  }
  return gain.value >= -tolerance * size;
}

Bounds complementary_bounds(const Polyhedron& matrix, Bounds bounds, std::span<const double> cost,
                            std::span<const double> duals) {
  const auto hold = [](Interval& range, double slope, double size) {
    const double bound = slope > 0 ? range.lower : range.upper;
    if (std::abs(slope) > 1e-9 * size && std::isfinite(bound)) range = exactly(bound);
  };
  const double unit = max_norm(cost);
  const std::vector<Sum>& reduced = reduced_costs(matrix, cost, duals);
  for (std::size_t j = 0; j < reduced.size(); ++j)
    hold(bounds.columns[j], reduced[j].value, unit + reduced[j].size);
  for (std::size_t r = 0; r < duals.size(); ++r) hold(bounds.rows[r], duals[r], unit);
  return bounds;
}

Slopes slopes_of(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> cost,
                 std::span<const double> duals) {
  Slopes slopes{{}, usable(duals, bounds)};
  slopes.columns.reserve(bounds.columns.size());
  for (const Sum& reduced : reduced_costs(matrix, cost, slopes.rows))
    slopes.columns.push_back(is_rounding_error(reduced) ? 0 : reduced.value);
  return slopes;
}

double least_value(const Slopes& slopes, const Bounds& bounds) {
  Sum least;
  const auto add_all = [&](std::span<const double> values, std::span<const Interval> ranges) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (!add_minimum(least, values[k], 0, ranges[k])) return false;
    }
    return true;
  };
  const bool bounded = add_all(slopes.columns, bounds.columns) && add_all(slopes.rows, bounds.rows);
  return bounded ? least.value - 1e-13 * least.size : -infinity;
}

bool proves_infeasible(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> weights) {
  const double norm = max_norm(weights);
  if (!(norm > 0) || !std::isfinite(norm)) return false;
  // 0 = weights . (A x) + reduced . x, so a positive least value of the right side is a contradiction.
  const std::vector<double>& kept = usable(weights, bounds);
  const std::vector<Sum>& reduced = reduced_costs(matrix, {}, kept);
  Sum least;
  for (std::size_t j = 0; j < reduced.size(); ++j) {
    if (!add_minimum(least, reduced[j].value, 1e-10 * reduced[j].size + 1e-14 * norm, bounds.columns[j]))
      return false;
  }
  for (std::size_t r = 0; r < kept.size(); ++r) add_minimum(least, kept[r], 0, bounds.rows[r]);
  return least.value > 1e-11 * (norm + least.size);
}

bool is_improving_ray(const Polyhedron& matrix, const Bounds& bounds, std::span<const double> cost,
                      std::span<const double> ray, std::vector<double>& activities) {
  for (std::size_t j = 0; j < ray.size(); ++j) {
    if (!within(ray[j], recession(bounds.columns[j]), 1e-12)) return false;
  }
  activities.resize(bounds.rows.size());
  for (int r = 0; r < length(bounds.rows); ++r) {
    const Sum activity = dot(matrix.row(r), ray);
    activities[r] = activity.value;
    if (!within(activity.value, recession(bounds.rows[r]), 1e-12 + 1e-10 * activity.size)) return false;
  }
  const Sum change = dot(cost, ray);
  return change.value < -1e-11 * change.size;
}

}  // namespace nasp
