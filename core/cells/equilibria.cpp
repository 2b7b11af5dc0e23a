#include "core/cells/equilibria.hpp"

#include "core/model/integers.hpp"
#include "core/rules/integers.hpp"

namespace nasp {
namespace {

/// The criterion in a unit that suits the cell, so that a penalty which is 0 there hides nothing.
struct Rank {
  Excess excess;
  double unit = 1;
};

Rank rank_in(const Site& site, const Leader& criterion) {
  Rank rank{Excess(site.chart.dimension())};
  rank.excess.add(criterion, 1, [&](int v) { return scaled(site.chart.form(v), 1); });
  rank.unit = rank.excess.level();
  return rank;
}

/// Cuts off the centre, unless it ranks clearly better than a value.
Verdict keep_better(Rank rank, double value, Site& site, Visit& visit) {
  Excess& excess = rank.excess;
  const double resolution = excess.resolution(site.centre);
  excess.add(2 * resolution - value / rank.unit);
  return excess.at(site.centre) > resolution ? excess.cut_off(site.centre, site, visit) : Verdict::pass;
}

void accept(const std::vector<double>& values, double cutoff, Search& search) {
  search.cutoff = cutoff;
  search.solutions = {{{}, values, {}}};
}

}  // namespace

Verdict Ranking::enforce(Visit& visit) {
  const double cutoff = visit.search.cutoff;
  return cutoff == infinity ? Verdict::pass : keep_better(rank_in(site_, criterion_), cutoff, site_, visit);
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

/// Makes a point the best equilibrium, if it is one and ranks better than the last. False if it is none.
bool BestResponses::offer(std::span<const double> point, Visit& visit) {
  const std::vector<double> values = site_.chart.variables_at(point);
  const double rank = criterion_.cost(values).value;
  if (rank >= visit.search.cutoff) return true;
  if (deviation_from(values, visit).leader >= 0) return false;
  accept(values, rank, visit.search);
  return true;
}

/// A gain that is too small for a cut is often the square of the distance from exact equilibria. This offers
/// the best of those near the centre. The cuts do not count, as they may have left only points beside them.
void BestResponses::offer_nearby(const Excess& gain, Visit& visit) {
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
  Form slope = levelled(scaled(gain.tangent(site_.centre), 1 / tol::few_digits));
  nearby.least(slope);
  const Form zero = gain.zero_towards(site_.centre, nearby.point());
  slope[0] -= value_of(slope, zero);
  nearby.hold(slope);
  nearby.least(rank_in(site_, criterion_).excess.tangent(site_.centre));
  if (!offer(nearby.point(), visit)) offer(zero, visit);
}

Verdict BestResponses::enforce(Visit& visit) {
  Search& search = visit.search;
  const Deviation found = deviation_from(site_.values, visit);
  if (found.leader >= 0) {
    const std::optional<Policy> policy = policy_of(site_, found.leader, found.values, chart_);
    const bool gains = policy && policy->gain.at(site_.centre) >= found.gain / 2;
    if (!gains && found.gain > least_gain_in_cell) return Site::give_up(visit);
    if (gains && found.gain > policy->gain.resolution(site_.centre)) return apply(*policy, visit);
    if (gains) offer_nearby(policy->gain, visit);
  }
  // A centre with a tiny gain goes to the certificate, unless an exact equilibrium ranks about the same.
  const Rank rank = rank_in(site_, criterion_);
  const double own = criterion_.cost(site_.values).value;
  const double doubt = found.leader < 0 ? 0 : rank.unit * tol::least_size * typical_size;
  if (own + doubt < search.cutoff) accept(site_.values, own + doubt, search);
  if (visit.goal.aim == Aim::any_point) return Verdict::done;
  // The best equilibrium of a node is often a vertex, which the centres would only come near.
  if (site_.region.least(rank.excess.tangent(site_.centre)) > -infinity) offer(site_.region.point(), visit);
  const Verdict verdict = keep_better(rank, std::min(own, search.cutoff), site_, visit);
  return verdict == Verdict::pass ? Site::give_up(visit) : verdict;
}

}  // namespace nasp
