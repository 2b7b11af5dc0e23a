#include "core/check/checker.hpp"

// The steps of a search for the least cost at each value of a link.

namespace nasp::check {

Arc Checker::line_of(const Duals& duals) {
  if (!set_tangent(duals.point, {})) {
    function_.clear();
    for (int j = 0; j < length(cost_); ++j) function_.add(j, cost_[j]);
    cost_scale_ = max_norm(cost_);
  }
  kind_ = Kind::nothing;
  least_with(duals);
  const double place = duals.point[problem_.link];
  const double slope = function_[problem_.link].value;
  function_.add(problem_.link, {-slope, 0});
  function_.constant.add(slope * place);
  return {place, place, place, weight() < 0 ? -infinity : least_in_region(), slope, 0};
}

void Checker::bound_along(const Duals& low, const Duals& high, double to) {
  const int link = problem_.link;
  Arc arc = line_of(low);
  Interval valid{low.point[link], high.point[link]};
  const double width = valid.upper - valid.lower;
  const std::vector<Product>& products = problem_.quadratic.rewritten;
  if (width > sliver_at(valid.upper)) {
    // With the link a share t along, take the tangent at the same blend of the two points. It lies below the
    // cost, which is convex in the other columns, and t * (1 - t) * products(move) above the blend of the two
    // tangents.
    const Arc last = line_of(high);
    std::vector<double> move(high.point.begin(), high.point.end());
    add_scaled(move, -1, low.point);
    const double lift = (arc.slope - last.slope) * width + weight() * evaluate(products, move).value;
    arc.slope = (last.value - arc.value + lift) / width;
    arc.bend = -lift / (width * width);
  } else if (weight() == 0 || std::ranges::none_of(products, [&](const Product& product) {
               return product.first == link || product.second == link;
             })) {
    valid.upper = infinity;
  }
  const Interval range = region_.ranges()[link];
  arc.to = std::min(to, range.upper);
  arc.from = std::min(arc.to, std::max(valid.lower, range.lower - sliver_at(range.lower)));
  if (region_.is_empty() || to < range.lower - sliver_at(to) ||
      !std::isfinite(arc.value + arc.slope + arc.bend) ||
      valid.lower > range.lower + sliver_at(range.lower) || valid.upper < arc.to - sliver_at(arc.to))
    return;
  if (first_below(arc, ledger_.floor, 0)) ledger_.floor = lower_envelope(ledger_.floor, {arc});
  has_passed_ = true;
  region_.narrow(link, at_least(to + sliver_at(to) / 2));
}

}  // namespace nasp::check
