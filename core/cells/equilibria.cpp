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

/// An exact equilibrium near the centre, at which a gain is too small for a cut; or nothing. Such a gain is
/// often the square of the distance from one.
std::vector<double> BestResponses::exact_nearby(const Excess& gain, Visit& visit) {
  // The cuts do not count, as they may have left only points beside it.
  Polytope nearby(site_.chart.dimension());
  for (int k = 1; k < length(site_.centre); ++k) {
    for (const double sign : {1.0, -1.0}) {
      Form side(site_.centre.size());
      side[k] = sign;
      side[0] = 10 * tol::least_size - sign * site_.centre[k];
      nearby.require(side);
    }
  }
  for (const Wall& wall : site_.walls) nearby.require(wall.form);
  for (const Form& equation : site_.equations) nearby.hold(equation);
  nearby.least(levelled(scaled(gain.tangent(site_.centre), 1 / tol::nudge)));
  std::vector<double> values = site_.chart.variables_at(gain.zero_towards(site_.centre, nearby.point()));
  return deviation_from(values, visit).leader < 0 ? values : std::vector<double>();
}

/// The centre ranks better than all so far, and `exact` is the equilibrium that stands for it, if there is
/// one.
Verdict BestResponses::accept(std::vector<double> exact, Visit& visit) {
  Search& search = visit.search;
  Excess rank = rank_in(site_, criterion_);
  const double unit = rank.level();
  const double before = search.cutoff;
  search.cutoff = criterion_.cost(site_.values).value;
  // Without one, the last equilibrium does if it ranks about the same. Otherwise the certificate decides.
  if (!exact.empty() || before - search.cutoff > unit * tol::least_size * typical_size)
    search.solutions = {{{}, exact.empty() ? site_.values : std::move(exact), {}}};
  if (visit.goal.aim == Aim::any_point) return Verdict::done;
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

Verdict BestResponses::enforce(Visit& visit) {
  const Deviation found = deviation_from(site_.values, visit);
  if (found.leader < 0) return accept(site_.values, visit);
  const std::optional<Policy> policy = policy_of(site_, found.leader, found.values, chart_);
  if (!policy || policy->gain.at(site_.centre) < found.gain / 2)
    return found.gain > least_gain_in_cell ? Site::give_up(visit) : accept({}, visit);
  if (found.gain > policy->gain.resolution(site_.centre)) return apply(*policy, visit);
  return accept(exact_nearby(policy->gain, visit), visit);
}

}  // namespace nasp
