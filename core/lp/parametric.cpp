#include "core/lp/parametric.hpp"

#include "core/lp/evidence.hpp"

namespace nasp {
namespace {

/// The optimality conditions. A column's push is its reduced cost, and a row's its dual.
Path path_of(const Polyhedron& matrix, std::span<const double> cost, const Hessian& hessian) {
  const int columns = length(matrix.columns);
  std::vector<Product> entries;
  entries.reserve(2 * matrix.entries.size());
  for (int j = 0; j < columns; ++j) {
    for (const auto& [other, entry] : hessian.row(j)) entries.push_back({j, other, entry});
  }
  for (int r = 0; r < length(matrix.rows); ++r) {
    for (const auto& [j, entry] : matrix.row(r))
      entries.insert(entries.end(), {{j, columns + r, -entry}, {columns + r, j, entry}});
  }
  std::vector<double> constants(cost.begin(), cost.end());
  constants.resize(columns + matrix.rows.size());
  return {entries, std::move(constants), columns};
}

}  // namespace

Parametric::Parametric(const Polyhedron& matrix, std::span<const double> cost, const Hessian& hessian,
                       int parameter)
    : matrix_(matrix),
      cost_(cost),
      hessian_(hessian),
      parameter_(parameter),
      columns_(matrix.columns.size()),
      places_(columns_ + matrix.rows.size()),
      path_(path_of(matrix, cost, hessian)),
      values_(2 * places_),
      gradient_(columns_),
      sizes_(columns_) {}

Path::End Parametric::start(const Bounds& bounds, double value) {
  Stop::poll();
  bounds_ = bounds;
  bounds_.columns[parameter_] = exactly(value);
  ranges_ = bounds_.columns;
  ranges_.insert(ranges_.end(), bounds.rows.begin(), bounds.rows.end());
  return path_.solve(ranges_);
}

bool Parametric::read(double ahead, Answer& answer, bool with_duals) {
  path_.read(ahead, values_);
  bounds_.columns[parameter_] = exactly(values_[parameter_]);
  const Lp lp{matrix_, bounds_, gradient_, /*careful=*/false, sizes_};
  if (!accept_point(lp, std::span(values_).first(columns_), answer)) return false;
  if (!with_duals) return true;
  for (int j = 0; j < length(gradient_); ++j) {
    // The path tells no pushes from 0 that are far below a cost of 1.
    Sum slope{cost_[j], std::abs(cost_[j]) + (cost_[j] == 0 ? 0 : tol::path_cost)};
    for (const auto& [other, entry] : hessian_.row(j)) {
      slope.value += entry * values_[other];
      slope.size += std::abs(entry) * (std::abs(values_[other]) + tol::least_size);
    }
    gradient_[j] = slope.value;
    sizes_[j] = slope.size;
  }
  const auto duals = std::span(values_).subspan(places_ + columns_);
  if (accept_duals(lp, duals, answer)) return true;
  // A small dual is often the difference of large costs, and has their rounding error.
  path_.refine(values_);
  return accept_duals(lp, duals, answer);
}

Sum Parametric::value(const Answer& answer) const {
  // The unrounded point lies on the piece, so the cost does not jump from one piece to the next.
  const auto point = std::span(values_).first(columns_);
  return {(dot(cost_, point).value + dot(gradient_, point).value) / 2,
          dot(gradient_, answer.values).size + dot(cost_, answer.values).size};
}

double Parametric::bend() {
  path_.read_rates(values_);
  return values_[places_ + parameter_] / 2;
}

std::optional<Interval> Parametric::refute(Answer& answer) {
  const std::span ray(path_.ray());
  path_.read(0, values_);
  // At the end of a piece, the contradiction begins just beside the present value.
  for (const double shift : {0.0, 1.0, -1.0}) {
    bounds_.columns[parameter_] = exactly(values_[parameter_] + shift);
    if (!accept_farkas_ray({matrix_, bounds_, {}}, ray.subspan(places_ + columns_), answer)) continue;
    const double slope = answer.slopes.columns[parameter_];
    bounds_.columns[parameter_] = exactly(0);
    const double end = -least_value(answer.slopes, bounds_).value / slope;
    return slope == 0 ? Interval{infinity, -infinity} : slope > 0 ? at_most(end) : at_least(end);
  }
  const auto rows = static_cast<std::ptrdiff_t>(columns_);
  const auto end = static_cast<std::ptrdiff_t>(places_);
  answer.values.assign(values_.begin(), values_.begin() + rows);
  answer.activities.assign(values_.begin() + rows, values_.begin() + end);
  answer.ray.assign(ray.begin(), ray.begin() + rows);
  answer.ray_activities.assign(ray.begin() + rows, ray.begin() + end);
  return std::nullopt;
}

}  // namespace nasp
