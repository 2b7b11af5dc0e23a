#include "core/rules/quadratic_cost.hpp"

#include "core/model/working.hpp"

namespace nasp {
namespace {

std::vector<Product> with_squares(const Quadratic& quadratic) {
  std::vector<Product> products = quadratic.rewritten;
  for (const auto& [column, coefficient] : quadratic.concave)
    products.push_back({column, column, coefficient});
  return products;
}

/// A sum less its rounding error, which matters at a point far out.
double least_of(Sum sum) { return sum.value - tol::last_digit * sum.size; }

}  // namespace

QuadraticCost::QuadraticCost(const Polyhedron& lp, const Quadratic& quadratic, std::span<const double> cost,
                             Precision precision)
    : quadratic_(quadratic),
      unit_(power_of_two(max_norm(cost))),
      weight_(cost[quadratic.column] / unit_),
      written_(lp.columns.size()),
      hessian_(quadratic.rewritten, weight_, length(lp.columns)),
      convex_(with_squares(quadratic), weight_, length(lp.columns)),
      solver_(lp, precision) {
  for (int j = 0; j < quadratic.column; ++j) written_[j] = cost[j] / unit_;
  linear_ = written_;
  for (const auto& [j, coefficient] : quadratic.linear)
    linear_[j] = Sum{linear_[j] + weight_ * coefficient, std::abs(linear_[j])}.beyond(tol::accumulated);
}

double QuadraticCost::at(std::span<const double> x) const {
  const Sum linear = dot(written_, x);
  const double cost = linear.value + weight_ * evaluate(quadratic_.products, x).value;
  // A point far out must not win by its rounding error.
  return unit_ * (linear.size > 1e6 * std::abs(cost) ? cost + tol::last_digit * linear.size : cost);
}

double QuadraticCost::resolution(std::span<const double> x, const Bounds& bounds, double cutoff) const {
  double size = tol::few_digits + rewritten_at(x).size;
  for (const auto& [column, coefficient] : quadratic_.concave) {
    const double reach =
        std::max({-bounds.columns[column].lower, bounds.columns[column].upper, typical_size});
    if (std::isfinite(reach)) size += 1e-2 * weight_ * coefficient * reach * reach;
  }
  // The terms at a point far out say nothing of those at the optimum.
  const double most = std::max(std::isinf(cutoff) ? 0 : std::abs(cutoff), 1e4 * typical_size * unit_);
  return 3 * tol::recomputed * std::min(unit_ * size, most);
}

Hessian QuadraticCost::written_hessian() const { return {quadratic_.products, weight_, length(written_)}; }

std::optional<Estimate> QuadraticCost::least_of_column(const Bounds& bounds, int column, double sign) {
  std::vector<double> linear(linear_.size());
  linear[column] = sign;
  return solve(bounds, linear, Hessian({}, 0, length(linear)));
}

std::optional<Estimate> QuadraticCost::descend(const Bounds& bounds) {
  auto found = solve(bounds, linear_, hessian_);
  if (found && found->status == LpStatus::optimal)
    found->bound = unit_ * least_of(rewritten_at(found->answer.values));
  return found;
}

double QuadraticCost::shortfall(Term square, const Bounds& bounds, std::span<const double> x) const {
  const auto [lower, upper] = bounds.columns[square.index];
  return unit_ * weight_ * square.coefficient * (x[square.index] - lower) * (upper - x[square.index]);
}

std::optional<double> QuadraticCost::between_tangents(const Bounds& bounds, std::array<Estimate, 2>& ends) {
  const Term square = quadratic_.concave.front();
  const auto [lower, upper] = bounds.columns[square.index];
  for (const int side : {0, 1}) {
    auto found = solve_convex(bounds, std::array{exactly(side == 0 ? lower : upper)});
    if (!found || found->status != LpStatus::optimal) return std::nullopt;
    ends.at(side) = std::move(*found);
  }
  // Between the ends, the blend of their multipliers is dual feasible. Its value is a parabola in y.
  std::vector<double> move = ends[1].answer.values;
  add_scaled(move, -1, ends[0].answer.values);
  Sum sag = dot(convex_.times(move), move);
  sag = {-sag.value / 2, sag.size / 2};
  sag.add(weight_ * square.coefficient * (upper - lower) * (upper - lower));
  const double depth = unit_ * (sag.value + tol::rounding * sag.size);
  // The higher end may be far out. Its error then shows in the rise, which is taken as low as it can be.
  const auto [low, high] = std::minmax(ends[0].bound, ends[1].bound);
  const double dip =
      depth - (high - low) + tol::rounding * (std::abs(depth) + std::abs(high) + std::abs(low));
  return depth > 0 && dip > 0 ? low - std::min(dip * dip / (4 * depth), depth / 4) : low;
}

std::optional<Estimate> QuadraticCost::solve(const Bounds& bounds, std::span<const double> linear,
                                             const Hessian& hessian) {
  Estimate found;
  const auto status = solver_.solve(bounds, linear, hessian, found.answer);
  if (!status) return std::nullopt;
  found.status = *status;
  if (status == LpStatus::unbounded) found.bound = -infinity;
  return found;
}

std::optional<Estimate> QuadraticCost::solve_convex(const Bounds& bounds, std::span<const Interval> chords) {
  std::vector<double> linear = linear_;
  for (std::size_t k = 0; k < chords.size(); ++k) {
    const Term square = quadratic_.concave[k];
    linear[square.index] = -weight_ * square.coefficient * (chords[k].lower + chords[k].upper);
  }
  auto found = solve(bounds, linear, convex_);
  if (!found || found->status != LpStatus::optimal) return found;
  Sum value = rewritten_at(found->answer.values);
  for (std::size_t k = 0; k < chords.size(); ++k) {
    const Term square = quadratic_.concave[k];
    const double s = found->answer.values[square.index];
    value.add(weight_ * square.coefficient * (s - chords[k].lower) * (s - chords[k].upper));
  }
  found->bound = unit_ * least_of(value);
  return found;
}

Sum QuadraticCost::rewritten_at(std::span<const double> x) const {
  const Sum linear = dot(linear_, x);
  const Sum products = evaluate(quadratic_.rewritten, x);
  return {linear.value + weight_ * products.value, linear.size + weight_ * products.size};
}

}  // namespace nasp
