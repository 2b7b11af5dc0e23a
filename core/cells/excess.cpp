#include "core/cells/excess.hpp"

#include "core/lp/dense.hpp"

namespace nasp {

void Excess::add(const Leader& cost, double sign, const std::function<Form(int)>& form_of) {
  Form one(width_);
  one[0] = 1;
  for (const auto& [v, coefficient] : cost.linear) add_product(matrix_, sign * coefficient, one, form_of(v));
  for (const auto& [v, w, coefficient] : cost.products)
    add_product(matrix_, sign * coefficient, form_of(v), form_of(w));
}

Form Excess::tangent(std::span<const double> point) const {
  Form half(width_);
  for (std::size_t k = 0; k < width_; ++k)
    add_scaled(half, point[k], std::span(matrix_).subspan(k * width_, width_));
  Form plane = scaled(half, 2);
  plane[0] -= value_of(half, point);
  return plane;
}

double Excess::at(std::span<const double> point) const { return value_of(tangent(point), point); }

double Excess::resolution(std::span<const double> point) const {
  const Form plane = tangent(point);
  return std::max(least_gain_in_cell, 4 * Polytope::touch_at(point) * max_norm(std::span(plane).subspan(1)));
}

Form Excess::zero_towards(const Form& from, Form to) const {
  add_scaled(to, -1, from);
  const double fall = -value_of(tangent(from), to);
  const double bend = dot(tangent(to), to).value / 2;
  // A square is 0 where it is least, which is twice as far as its tangent tells.
  const double share = std::min({1.0, 4 * at(from) / fall, bend > 0 ? fall / (2 * bend) : 1});
  Form zero = from;
  if (fall > 0) add_scaled(zero, share, to);
  return zero;
}

double Excess::level() {
  double largest = 0;
  for (std::size_t k = 0; k < matrix_.size(); ++k)
    largest = std::max(largest, std::abs(matrix_[k]) / (k == 0                          ? typical_cost
                                                        : k < width_ || k % width_ == 0 ? typical_size
                                                                                        : 1));
  for (double& entry : matrix_) entry /= power_of_two(largest);
  return power_of_two(largest);
}

Verdict Excess::cut_off(const Form& point, Site& site, Visit& visit) const {
  // Only the curvature within the node's equations counts.
  const int dimension = site.chart.dimension();
  Projector hull(dimension, 0);
  for (const Form& equation : site.equations) hull.equate(equation, Form(1));
  std::vector<Form> rows;
  rows.reserve(width_);
  for (std::size_t k = 0; k < width_; ++k)
    rows.push_back(hull.free_part(std::span(matrix_).subspan(k * width_, width_)));
  std::vector<double> hessian;
  for (std::size_t j = 1; j < width_; ++j) {
    Form column(width_);
    for (std::size_t k = 0; k < width_; ++k) column[k] = 2 * rows[k][j];
    column = hull.free_part(column);
    hessian.insert(hessian.end(), column.begin() + 1, column.end());
  }
  // Each concave square gives way to its chord.
  Form below = tangent(point);
  Form widest;
  double shortfall = -1;
  for (Form axis : concave_axes(hessian, dimension, tol::solved * std::max(1.0, max_norm(hessian)))) {
    axis.insert(axis.begin(), 0);
    axis[0] = -value_of(axis, point);
    const double low = std::min(0.0, site.region.least(axis));
    const double high = std::max(0.0, -site.region.least(axis, -1));
    add_scaled(below, -(low + high), axis);
    below[0] += low * high;
    if (high - low <= shortfall) continue;
    shortfall = high - low;
    widest = scaled(axis, 1 / max_norm(std::span(axis).subspan(1)));
    if (std::isfinite(shortfall)) widest[0] -= (low + high) / 2 / max_norm(std::span(axis).subspan(1));
  }
  if (shortfall < infinity && value_of(below, point) >= at(point) / 2)
    return site.keep(std::array{scaled(below, -1)}, visit);
  // An endless node has a finite half each time, and the other would go on for ever.
  constexpr double farthest_halved = 1e2 * typical_size;
  if (shortfall == infinity && max_norm(point) > farthest_halved) return Site::give_up(visit);
  return site.keep(std::array{scaled(widest, -1), widest}, visit);
}

}  // namespace nasp
