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
  const double resolution = excess.resolution(site_.centre);
  excess.add(2 * resolution - visit.search.cutoff);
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
    const double gain = other.empty() ? 0 : own.cost(values).value - own.cost(other).value;
    if (gain > best.gain) best = {leader, std::move(other), gain};
  };
  for (int i = 0; atlas_ && i < length(commons.leaders); ++i) {
    for (int v = commons.starts[i]; v < commons.starts[i + 1] && Atlas::moves_freely(commons, i); ++v) {
      if (auto move = atlas_->best_move(i, v, commons.whole.variables[v].bounds, point))
        consider(i, std::move(move->values));
    }
  }
  for (int i = 0; best.leader < 0 && i < length(commons.leaders); ++i) {
    constexpr int search_in_nodes = 20;
    visit.budget -= search_in_nodes;
    consider(i, deviate_(i, values, commons.leaders[i].cost(values).value - least_gain_in_cell));
  }
  return best;
}

Verdict BestResponses::apply(const Policy& policy, Visit& visit) {
  const std::size_t cuts = visit.node.cuts.size();
  for (const Form& condition : policy.conditions) {
    const Form form = levelled(condition);
    if (site_.region.least(form) >= -2 * Polytope::touch) continue;
    visit.search.open.emplace_back(visit.node)
        .cuts.push_back(site_.chart.halfspace(scaled(form, -1), /*is_strict=*/true));
    visit.node.cuts.push_back(site_.chart.halfspace(form, /*is_strict=*/false));
    site_.region.require(form);
  }
  const Form tested = site_.centre;
  if (visit.node.cuts.size() > cuts && site_.solve(visit) == Verdict::done) return Verdict::done;
  return policy.gain.cut_off(tested, site_, visit);
}

void BestResponses::accept(const std::vector<double>& values, Search& search) const {
  search.cutoff = criterion_.cost(values).value;
  search.solutions = {{{}, values, {}}};
}

Verdict BestResponses::enforce(Visit& visit) {
  if (const Deviation found = deviation_from(site_.values, visit); found.leader >= 0) {
    const std::optional<Policy> policy = policy_of(site_, found.leader, found.values, chart_);
    if (!policy || policy->gain.at(site_.centre) < found.gain / 2) return Site::give_up(visit);
    if (found.gain > policy->gain.resolution(site_.centre)) return apply(*policy, visit);
  }
  accept(site_.values, visit.search);
  if (visit.goal.aim == Aim::any_point) return Verdict::done;
  // The best equilibrium of a node is often a vertex, which the centres would only come near.
  if (site_.region.least(rank_in(site_, criterion_).tangent(site_.centre)) == -infinity)
    return Verdict::again;
  const std::vector<double> vertex = site_.chart.variables_at(site_.region.point());
  if (criterion_.cost(vertex).value < visit.search.cutoff - tol::noise &&
      deviation_from(vertex, visit).leader < 0)
    accept(vertex, visit.search);
  return Verdict::again;
}

}  // namespace nasp
