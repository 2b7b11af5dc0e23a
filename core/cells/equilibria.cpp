#include "core/cells/equilibria.hpp"

#include "core/model/integers.hpp"
#include "core/rules/integers.hpp"

namespace nasp {
namespace {

Excess rank_in(const Site& site, const Leader& criterion) {
  Excess rank(site.chart.dimension());
  rank.add(criterion, 1, [&](int v) { return scaled(site.chart.form(v), 1); });
  return rank;
}

}  // namespace

Verdict Ranking::enforce(Visit& visit) {
  if (visit.search.cutoff == infinity) return Verdict::pass;
  Excess excess = rank_in(site_, criterion_);
  // A penalty that is 0 in this cell must not hide what is not.
  const double cutoff = visit.search.cutoff / excess.level();
  const double resolution = excess.resolution(site_.centre);
  excess.add(2 * resolution - cutoff);
  return excess.at(site_.centre) > resolution ? excess.cut_off(Form(site_.centre), site_, visit)
                                              : Verdict::pass;
}

Verdict WholeValues::enforce(Visit& visit) {
  const Commons& commons = site_.problem.commons;
  for (int v = 0; v < commons.starts.back(); ++v) {
    const double step = commons.whole.variables[v].step;
    if (step == 0) continue;
    const auto form = site_.chart.form(v);
    const Interval range{site_.region.least(form), -site_.region.least(form, -1)};
    const auto [lower, upper] = rounded_inwards({range.lower - tol::margin, range.upper + tol::margin}, step);
    if (lower > upper) return Verdict::done;
    if (range.upper - range.lower <= 2 * tol::margin) continue;
    if (lower < upper) {
      const double below = std::clamp(step * std::floor(site_.values[v] / step), lower, upper - step);
      return branch_on_range(v, below, below + step, site_.values[v], visit);
    }
    visit.search.open.emplace_back(std::move(visit.node)).limits.push_back({v, exactly(lower)});
    return Verdict::done;
  }
  return Verdict::pass;
}

/// Any gain will do, so moves of one variable come first, and a search only where they find none.
BestResponses::Deviation BestResponses::deviation_from(const std::vector<double>& values, Visit& visit) {
  const Commons& commons = site_.problem.commons;
  if (!atlas_ && Atlas::suits(site_.problem)) atlas_.emplace(site_.problem);
  const std::array point{SupportPoint{1, values}};
  Deviation best;
  const auto consider = [&](int leader, std::vector<double> other) {
    const Leader& own = commons.leaders[leader];
    if (other.empty()) return;
    const Sum before = own.cost(values);
    const Sum after = own.cost(other);
    const double gain = before.value - after.value;
    if (gain > std::max(best.gain, tol::data * (before.size + after.size)))
      best = {leader, std::move(other), gain};
  };
  for (int i = 0; atlas_ && i < length(commons.leaders); ++i) {
    for (int v = commons.starts[i]; v < commons.starts[i + 1] && Atlas::moves_freely(commons, i); ++v) {
      if (auto move = atlas_->best_move(i, v, commons.whole.variables[v].bounds, point))
        consider(i, std::move(move->values));
    }
  }
  for (int i = 0; best.gain <= least_gain_in_cell && i < length(commons.leaders); ++i) {
    constexpr int search_in_nodes = 20;
    visit.budget -= search_in_nodes;
    const Sum cost = commons.leaders[i].cost(values);
    consider(i, deviate_(i, values, cost.value - best.gain - tol::data * cost.size));
  }
  return best;
}

Verdict BestResponses::apply(const Policy& policy, Visit& visit) {
  const std::size_t cuts = visit.node.cuts.size();
  for (const Form& condition : policy.conditions) {
    const Form form = levelled(condition);
    if (site_.region.least(form) >= -2 * Polytope::touch_at(site_.centre)) continue;
    visit.search.open.emplace_back(visit.node)
        .cuts.push_back(site_.chart.halfspace(scaled(form, -1), /*is_strict=*/true));
    visit.node.cuts.push_back(site_.chart.halfspace(form, /*is_strict=*/false));
    site_.region.require(form);
  }
  const Form tested = site_.centre;
  if (visit.node.cuts.size() > cuts && site_.solve(visit) == Verdict::done) return Verdict::done;
  return policy.gain.cut_off(tested, site_, visit);
}

Verdict BestResponses::enforce(Visit& visit) {
  std::vector<double> equilibrium = site_.values;
  if (const Deviation found = deviation_from(site_.values, visit); found.leader >= 0) {
    const std::optional<Policy> policy = policy_of(site_, found.leader, found.values, chart_);
    const bool gains = policy && policy->gain.at(site_.centre) >= found.gain / 2;
    if (!gains && found.gain > least_gain_in_cell) return Site::give_up(visit);
    if (gains && found.gain > policy->gain.resolution(site_.centre)) return apply(*policy, visit);
    // No cut can remove so small a gain. It is often the square of the distance from an exact equilibrium.
    if (gains && site_.region.least(policy->gain.tangent(site_.centre)) > -infinity) {
      const auto exact =
          site_.chart.variables_at(policy->gain.zero_towards(site_.centre, site_.region.point()));
      if (deviation_from(exact, visit).leader < 0) equilibrium = exact;
    }
  }
  Search& search = visit.search;
  search.cutoff = criterion_.cost(site_.values).value;
  search.solutions = {{{}, std::move(equilibrium), {}}};
  if (visit.goal.aim == Aim::any_point) return Verdict::done;
  Excess rank = rank_in(site_, criterion_);
  rank.level();
  // The best equilibrium of a node is often a vertex, which the centres would only come near.
  if (site_.region.least(rank.tangent(site_.centre)) == -infinity) return Verdict::again;
  const std::vector<double> vertex = site_.chart.variables_at(site_.region.point());
  const double value = criterion_.cost(vertex).value;
  if (value < search.cutoff && deviation_from(vertex, visit).leader < 0) {
    search.cutoff = value;
    search.solutions = {{{}, vertex, {}}};
  }
  return Verdict::again;
}

}  // namespace nasp
