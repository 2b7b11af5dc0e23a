#include "core/cells/small_moves.hpp"

namespace nasp {

Form SmallMoves::rates_of(int place, double sign) const {
  Form rates(1 + site_.chart.dimension() + releases_.size());
  add_scaled(std::span(rates).subspan(1, site_.chart.dimension()), sign, site_.chart.form(place).subspan(1));
  for (std::size_t k = 0; k < releases_.size(); ++k)
    rates[1 + site_.chart.dimension() + k] = sign * releases_[k][place];
  return rates;
}

Form SmallMoves::rates_of(const Wall& wall) const {
  return rates_of(site_.problem.lpcc.place_of(wall.slack), wall.slack.to_upper ? -1 : 1);
}

Form SmallMoves::released(std::size_t k) const {
  Form rates(1 + site_.chart.dimension() + releases_.size());
  rates[1 + site_.chart.dimension() + k] = 1;
  return rates;
}

/// A direction of the cone that keeps the pairs and has a negative slope, or nothing. To miss one does no
/// harm, as other rules find its gain.
Form SmallMoves::ray_of(Polytope cone, std::span<const double> slope, int& budget) const {
  if (--budget < 0 || cone.least(slope) > -infinity) return {};
  Form ray = cone.ray();
  normalize(ray);
  for (std::size_t k = 0; k < edges_.size(); ++k) {
    const std::array sides{rates_of(*edges_[k]), released(k)};
    if (std::min(value_of(sides[0], ray), value_of(sides[1], ray)) <= tol::pivot) continue;
    for (const Form& held : sides) {
      Polytope part = cone;
      part.hold(held);
      if (Form found = ray_of(std::move(part), slope, budget); !found.empty()) return found;
    }
    return {};
  }
  return ray;
}

std::optional<SmallMoves::Descent> SmallMoves::descent_of(int leader, Polytope cone) {
  const Commons& commons = site_.problem.commons;
  for (int v = 0; v < commons.starts.back(); ++v) {
    if (!commons.is_of(leader, v) || commons.whole.variables[v].step != 0) cone.hold(rates_of(v));
  }
  for (const Wall& wall : site_.walls) {
    if (wall.is_tight && wall.keeper == leader) cone.require(rates_of(wall));
  }
  const Leader& own = commons.leaders[leader];
  Form gradient = rates_of(0, 0);
  for (const auto& [v, coefficient] : own.linear) add_scaled(gradient, coefficient, rates_of(v));
  for (const auto& [v, w, coefficient] : own.products) {
    add_scaled(gradient, coefficient * site_.values[w], rates_of(v));
    add_scaled(gradient, coefficient * site_.values[v], rates_of(w));
  }
  int budget = 64;
  const Form ray = ray_of(std::move(cone), gradient, budget);
  if (ray.empty()) return std::nullopt;

  const auto rate = [&](int v) { return value_of(rates_of(v), ray); };
  Form slope(site_.centre.size());
  for (const auto& [v, coefficient] : own.linear) slope[0] += coefficient * rate(v);
  for (const auto& [v, w, coefficient] : own.products) {
    add_scaled(slope, coefficient * rate(v), site_.chart.form(w));
    add_scaled(slope, coefficient * rate(w), site_.chart.form(v));
  }
  Descent descent{levelled(std::move(slope)), false, {}};
  if (value_of(descent.slope, site_.centre) > -tol::feasibility - 4 * Polytope::touch_at(site_.centre))
    return std::nullopt;
  descent.may_level = site_.region.least(descent.slope, -1) <= Polytope::touch_at(site_.centre);
  for (const Wall& wall : site_.walls) {
    if (wall.touches && !wall.is_tight && !wall.is_strict && (wall.keeper < 0 || wall.keeper == leader) &&
        value_of(rates_of(wall), ray) < -tol::solved)
      descent.stops.push_back(&wall);
  }
  return descent;
}

Verdict SmallMoves::enforce(Visit& visit) {
  const Lpcc& problem = site_.problem.lpcc;
  edges_.clear();
  releases_.clear();
  for (const Wall& wall : site_.walls) {
    if (!wall.is_tight || wall.pair < 0) continue;
    edges_.push_back(&wall);
    releases_.push_back(site_.chart.rates_with(problem.pairs[wall.pair].second.index));
  }
  Polytope cone(site_.chart.dimension() + length(edges_));
  for (const int place : site_.chart.dependent()) cone.hold(rates_of(place));
  for (std::size_t k = 0; k < edges_.size(); ++k) cone.require(released(k));
  for (const Wall& wall : site_.walls) {
    if (wall.is_tight && wall.keeper < 0) cone.require(rates_of(wall));
  }
  const auto children = [](const Descent& descent) {
    return descent.stops.size() + (descent.may_level ? 1 : 0);
  };
  std::optional<Descent> best;
  for (int i = 0; i < length(site_.problem.commons.leaders) && !(best && children(*best) == 0); ++i) {
    auto descent = descent_of(i, cone);
    if (descent && (!best || children(*descent) < children(*best))) best = std::move(descent);
  }
  if (!best) return Verdict::pass;
  if (best->may_level) {
    site_.keep({&best->slope, 1}, visit);
    visit.node.cuts.push_back(site_.chart.halfspace(scaled(best->slope, -1), /*is_strict=*/true));
  }
  for (const Wall* wall : best->stops) {
    visit.search.open.emplace_back(visit.node)
        .limits.push_back({problem.place_of(wall->slack), exactly(problem.bound(wall->slack))});
    visit.node.cuts.push_back(site_.chart.halfspace(wall->form, /*is_strict=*/true));
  }
  return Verdict::done;
}

}  // namespace nasp
