#include "core/contest/assessment.hpp"

#include <set>
#include <utility>

#include "core/contest/peaks.hpp"
#include "core/contest/sampled_game.hpp"

namespace nasp {
namespace {

/// Merges the two neighbours whose mean differs least from them, unless the second is among the refused. It
/// returns that second one, or nothing if all are far apart.
std::vector<double> merge_closest(const Contest& contest, const std::set<std::vector<double>>& refused,
                                  Strategies& strategies) {
  constexpr double widest_spread = 0.1;
  double least = widest_spread * widest_spread;
  Strategy* own = nullptr;
  int place = 0;
  for (int i = 0; i < length(strategies); ++i) {
    std::ranges::sort(strategies[i], {}, &SupportPoint::values);
    for (int k = 1; k < length(strategies[i]); ++k) {
      const SupportPoint& a = strategies[i][k - 1];
      const SupportPoint& b = strategies[i][k];
      const double gap = gap_between(contest.variables(i), a, b);
      const double variance = gap * gap * a.probability * b.probability / (a.probability + b.probability);
      if (variance < least && !refused.contains(b.values))
        std::tie(least, own, place) = std::tuple(variance, &strategies[i], k);
    }
  }
  if (own == nullptr) return {};
  const SupportPoint second = (*own)[place];
  absorb(second, (*own)[place - 1]);
  own->erase(own->begin() + place);
  return second.values;
}

/// Merges two points at a time, for as long as the regret stays small enough.
Assessment thinned(Contest& contest, Assessment best, double enough) {
  constexpr std::size_t most_refused = 4;
  for (std::set<std::vector<double>> refused; refused.size() < most_refused;) {
    Strategies strategies = best.standing.strategies;
    std::vector<double> merged = merge_closest(contest, refused, strategies);
    if (merged.empty()) break;
    Assessment thinner(contest, strategies);
    if (thinner.standing.regret > enough)
      thinner = {contest, supports_of(equilibrium_over(contest, strategies, tol::noise))};
    thinner.standing.regret <= enough ? void(best = std::move(thinner))
                                      : void(refused.insert(std::move(merged)));
  }
  return best;
}

}  // namespace

Assessment::Assessment(Contest& contest, Strategies strategies) : standing{std::move(strategies), {}, {}, 0} {
  std::vector<Ask> asks;
  asks.reserve(standing.strategies.size());
  for (const Strategy& strategy : standing.strategies)
    asks.push_back({length(asks), std::ranges::max(strategy, {}, &SupportPoint::probability).values});
  const std::vector<double> costs = expected_costs(contest, standing.strategies);
  responses = contest.respond(standing.strategies, asks);
  for (int i = 0; i < length(costs); ++i) {
    const double regret = costs[i] == infinity ? infinity : std::max(0.0, costs[i] - responses[i].cost);
    standing.regrets.push_back(regret);
    standing.regret =
        std::max(standing.regret, regret == infinity ? infinity : regret / contest.stake(i, costs[i]));
  }
}

Assessment polished(Contest& contest, Assessment rough) {
  // Mixed strategies take many more answers than pure ones.
  constexpr double most_effort = 300;
  if (contest.effort() > most_effort && combinations_of(rough.standing.strategies) > 1) return rough;
  auto exact = at_peaks(contest, rough.standing.strategies);
  if (!exact) return rough;
  Assessment fine(contest, std::move(*exact));
  return fine.standing.regret <= rough.standing.regret + tol::cancellation ? fine : rough;
}

// A finite game mixes points around a best response that it lacks, so this tries ever smaller clusters.
Assessment simplified(Contest& contest, const Assessment& whole, double enough) {
  const Strategies& strategies = whole.standing.strategies;
  Assessment best = whole;
  std::size_t points = 0;
  for (int fifths = 0; fifths < 5; ++fifths) {
    const double reach = 0.5 / std::pow(5, fifths);
    Strategies merged;
    for (const Strategy& strategy : strategies)
      merged.push_back(clustered(contest.variables(length(merged)), strategy, reach));
    if (points_of(merged) == points_of(strategies)) break;
    if (std::exchange(points, points_of(merged)) == points_of(merged)) continue;
    Assessment simple(contest, std::move(merged));
    const bool will_do = simple.standing.regret <= enough;
    if (will_do || simple.standing.regret < best.standing.regret) best = std::move(simple);
    if (will_do) break;
  }
  return best.standing.regret <= enough ? thinned(contest, std::move(best), enough) : best;
}

}  // namespace nasp
