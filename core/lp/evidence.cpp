#include "core/lp/evidence.hpp"

#include <array>

namespace nasp {
namespace {

/// The sizes of noise to try: in a point, whose values are about 16, and beside the largest entry of a ray or
/// of duals.
constexpr std::array point_noises{tol::snap, tol::solved, 0.0};
constexpr std::array careful_point_noises{tol::recomputed, 0.0, tol::snap};
constexpr std::array ray_noises{tol::cancellation, tol::rounding, 0.0};

double leaned_on(Interval range, double slope) { return slope > 0 ? range.lower : range.upper; }

Interval recession(Interval range) {
  return {range.lower == -infinity ? -infinity : 0, range.upper == infinity ? infinity : 0};
}

/// The value within its range, and at an end of it if no farther than `noise` from that.
double snapped(double value, Interval range, double noise) {
  const double above = value - range.lower;
  const double below = range.upper - value;
  if (std::min(above, below) > noise) return value;
  return above < below ? range.lower : range.upper;
}

bool rows_hold(const Lp& lp, Answer& answer) {
  answer.activities.resize(lp.bounds.rows.size());
  for (int r = 0; r < length(lp.bounds.rows); ++r) {
    const Sum activity = dot(lp.matrix.row(r), answer.values);
    const double noise = tol::accumulated * activity.size;
    const double kept = answer.activities[r] = snapped(activity.value, lp.bounds.rows[r], noise);
    // Loose bounds let a point go far out, where a share of a row's terms is more than its other terms.
    const double allowed = std::min(tol::row * activity.size, tol::far_row + noise);
    if (!(std::abs(kept - activity.value) <= allowed)) return false;
    // So far out that a row's bound is lost among its terms, floating point cannot tell whether the row
    // holds. A quadratic program has no exact method to turn to, so there a tiny bound counts as 0.
    const bool at_bound = kept == lp.bounds.rows[r].lower || kept == lp.bounds.rows[r].upper;
    const double least = lp.cost_sizes.empty() ? 0 : tol::least_size;
    if (at_bound && std::abs(kept) > least && std::abs(kept) < noise) return false;
  }
  return true;
}

/// Sets the slopes of the columns to cost - A' (the slopes of the rows). Returns the largest size of terms
/// that were taken to cancel.
double reduce(const Polyhedron& matrix, std::span<const double> cost, std::span<const double> sizes,
              Slopes& slopes) {
  // The buffer is reused, as this runs at every node of a search.
  thread_local std::vector<Sum> reduced;
  reduced.assign(matrix.columns.size(), {});
  for (std::size_t j = 0; j < cost.size(); ++j) reduced[j].add(cost[j]);
  for (std::size_t j = 0; j < sizes.size(); ++j) reduced[j].size = sizes[j];
  for (int r = 0; r < length(slopes.rows); ++r) {
    if (slopes.rows[r] == 0) continue;
    for (const Term& term : matrix.row(r)) reduced[term.index].add(-slopes.rows[r] * term.coefficient);
  }
  slopes.columns.resize(reduced.size());
  double cancelled = 0;
  for (std::size_t j = 0; j < reduced.size(); ++j) {
    slopes.columns[j] = reduced[j].beyond(tol::solved);
    if (slopes.columns[j] == 0) cancelled = std::max(cancelled, reduced[j].size);
  }
  return cancelled;
}

bool is_tight(const Lp& lp, const Answer& answer, int row, double dual) {
  const double gap = std::abs(answer.activities[row] - leaned_on(lp.bounds.rows[row], dual));
  return gap == 0 || gap <= tol::row * dot(lp.matrix.row(row), answer.values).size;
}

/// On a long optimal face, a point can be so far out that its cost is lost among the terms of that cost.
bool has_lost_its_cost(const Lp& lp, const Answer& answer) {
  const Sum cost = dot(lp.cost, answer.values);
  if (std::abs(cost.value) >= tol::feasibility * cost.size) return false;
  const Sum proved = least_value(answer.slopes, lp.bounds);
  return proved.size > 0 && proved.size < tol::feasibility * cost.size &&
         std::abs(cost.value - proved.value) > tol::row * proved.size;
}

}  // namespace

bool accept_point(const Lp& lp, std::span<const double> x, Answer& answer) {
  // The dual method leaves points at its artificial bounds, which it raises that far.
  if (!(max_norm(x) < 1e20)) return false;
  answer.values.resize(x.size());
  for (const double noise : lp.careful ? careful_point_noises : point_noises) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double size = std::abs(x[j]);
      answer.values[j] =
          snapped(size <= noise ? 0 : x[j], lp.bounds.columns[j], noise + tol::rounding * size);
    }
    if (rows_hold(lp, answer)) return true;
  }
  return false;
}

bool accept_duals(const Lp& lp, std::span<const double> duals, Answer& answer) {
  const double largest_cost = max_norm(lp.cost_sizes.empty() ? lp.cost : lp.cost_sizes);
  const double norm = std::max(max_norm(duals), largest_cost);
  if (!std::isfinite(norm)) return false;
  Slopes& slopes = answer.slopes;
  slopes.rows.resize(duals.size());
  for (const double noise : ray_noises) {
    // A dual that is left out shows in the reduced costs, if it matters.
    for (int r = 0; r < length(duals); ++r)
      slopes.rows[r] = std::abs(duals[r]) > noise * norm && is_tight(lp, answer, r, duals[r]) ? duals[r] : 0;
    // Rows that are parallel but for rounding have duals so large that every cost is lost among their terms.
    const double cancelled = reduce(lp.matrix, lp.cost, lp.cost_sizes, slopes);
    bool complementary = largest_cost == 0 || cancelled <= 1e9 * largest_cost;
    for (std::size_t j = 0; j < slopes.columns.size() && complementary; ++j) {
      const double slope = slopes.columns[j];
      complementary = slope == 0 || answer.values[j] == leaned_on(lp.bounds.columns[j], slope);
    }
    if (complementary) return !lp.cost_sizes.empty() || !has_lost_its_cost(lp, answer);
  }
  return false;
}

bool accept_farkas_ray(const Lp& lp, std::span<const double> weights, Answer& answer) {
  const double norm = max_norm(weights);
  if (!(norm > 0) || !std::isfinite(norm)) return false;
  Slopes& slopes = answer.slopes;
  slopes.rows.resize(weights.size());
  for (const double noise : ray_noises) {
    for (const double sign : {1.0, -1.0}) {
      for (std::size_t r = 0; r < weights.size(); ++r) {
        const double weight = sign * weights[r];
        const bool usable =
            std::abs(weight) > noise * norm && std::isfinite(leaned_on(lp.bounds.rows[r], weight));
        slopes.rows[r] = usable ? weight : 0;
      }
      // The slopes times the columns and rows add up to 0, so a positive least value is a contradiction.
      reduce(lp.matrix, {}, {}, slopes);
      const Sum least = least_value(slopes, lp.bounds);
      if (least.value > tol::data * least.size) return true;
    }
  }
  return false;
}

bool accept_ray(const Lp& lp, std::span<const double> ray, Answer& answer) {
  const double norm = max_norm(ray);
  if (!(norm > 0) || !std::isfinite(norm)) return false;
  answer.ray.resize(ray.size());
  answer.ray_activities.resize(lp.bounds.rows.size());
  for (const double noise : ray_noises) {
    for (std::size_t j = 0; j < ray.size(); ++j) {
      const double move = std::abs(ray[j]) > noise * norm ? ray[j] / norm : 0;
      answer.ray[j] = snapped(move, recession(lp.bounds.columns[j]), 0);
    }
    bool recedes = true;
    for (int r = 0; r < length(lp.bounds.rows) && recedes; ++r) {
      const double move = answer.ray_activities[r] = dot(lp.matrix.row(r), answer.ray).beyond(tol::solved);
      recedes = move == snapped(move, recession(lp.bounds.rows[r]), 0);
    }
    Sum slope = dot(lp.cost, answer.ray);
    slope.size = std::max(slope.size, dot(lp.cost_sizes, answer.ray).size);
    if (recedes && slope.beyond(tol::data) < 0) return true;
  }
  return false;
}

Sum least_value(const Slopes& slopes, const Bounds& bounds) {
  Sum least;
  const auto add_all = [&](std::span<const double> values, std::span<const Interval> ranges) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (values[k] != 0) least.add(values[k] * leaned_on(ranges[k], values[k]));
    }
  };
  add_all(slopes.columns, bounds.columns);
  add_all(slopes.rows, bounds.rows);
  return least;
}

}  // namespace nasp
