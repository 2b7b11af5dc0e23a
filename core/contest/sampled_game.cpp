#include "core/contest/sampled_game.hpp"

#include <numeric>

#include "core/check/alone.hpp"
#include "core/contest/finite_game.hpp"

namespace nasp {
namespace {

/// What each leader would expect to pay at each of its points. It asks once, so that ranks can share the
/// work.
std::vector<std::vector<double>> costs_at(Contest& contest, const Strategies& played,
                                          const Strategies& points) {
  std::vector<std::vector<double>> expected(points.size());
  std::vector<SupportPoint> asked;
  std::vector<std::pair<std::size_t, std::size_t>> askers;
  for (std::size_t i = 0; i < points.size(); ++i) {
    Strategies changed = played;
    for (const SupportPoint& point : points[i]) {
      changed[i] = {{1, point.values}};
      std::ranges::move(combinations(changed), std::back_inserter(asked));
      askers.resize(asked.size(), {i, expected[i].size()});
      expected[i].push_back(0);
    }
  }
  const std::vector<std::vector<double>> costs = contest.costs(asked);
  for (std::size_t k = 0; k < asked.size(); ++k) {
    const auto [leader, point] = askers[k];
    expected[leader][point] += costs[k].empty() ? infinity : asked[k].probability * costs[k][leader];
  }
  return expected;
}

}  // namespace

std::vector<double> expected_costs(Contest& contest, const Strategies& strategies) {
  const std::vector<SupportPoint> played = combinations(strategies);
  const std::vector<std::vector<double>> costs = contest.costs(played);
  std::vector<double> expected(strategies.size());
  for (std::size_t k = 0; k < played.size(); ++k) {
    if (costs[k].empty()) return std::vector(strategies.size(), infinity);
    add_scaled(expected, played[k].probability, costs[k]);
  }
  return expected;
}

double cost_of(Contest& contest, Strategies strategies, int leader, const std::vector<double>& values) {
  strategies[leader] = {{1, values}};
  return expected_costs(contest, strategies)[leader];
}

Strategies equilibrium_over(Contest& contest, Strategies points, double precision) {
  constexpr double even_share = 0.1;
  Probabilities prior;
  for (const Strategy& strategy : points) {
    std::vector<double>& own = prior.emplace_back();
    for (const SupportPoint& point : strategy)
      own.push_back(point.probability + even_share / length(strategy));
    const double total = std::accumulate(own.begin(), own.end(), 0.0);
    for (double& probability : own) probability /= total;
  }
  std::vector<std::vector<double>> costs = contest.costs(combinations(points));
  // A combination that is not feasible costs everyone more than any other.
  double penalty = 1;
  for (const std::vector<double>& own : costs) penalty = std::max(penalty, 4 * max_norm(own));
  for (std::vector<double>& own : costs) own.resize(points.size(), penalty);
  const Probabilities found = finite_equilibrium(costs, prior, precision);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t k = 0; k < found[i].size(); ++k) points[i][k].probability = found[i][k];
  }
  return points;
}

Strategies sampled_equilibrium(Contest& contest, const std::vector<std::vector<Sample>>& samples,
                               double precision) {
  const std::size_t most_points = contest.most_points();
  const double most_combinations = 2 * std::pow(most_points, 2);
  Strategies active(samples.size());
  Strategies idle(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    for (const Sample& sample : samples[i]) (sample.idle == 0 ? active : idle)[i].push_back(sample.point);
  }
  while (combinations_of(active) <= most_combinations && points_of(active) <= most_points) {
    active = equilibrium_over(contest, std::move(active), precision);
    Strategies played = supports_of(active);
    const std::vector<double> costs = expected_costs(contest, played);
    const std::size_t points = points_of(active);
    const std::vector<std::vector<double>> idle_costs = costs_at(contest, played, idle);
    for (int i = 0; i < length(active); ++i) {
      const std::vector<double>& own = idle_costs[i];
      const auto least = std::ranges::min_element(own);
      if (least == own.end() || !(*least < costs[i] - tol::noise)) continue;
      active[i].push_back(idle[i][least - own.begin()]);
      idle[i].erase(idle[i].begin() + (least - own.begin()));
    }
    if (points_of(active) == points) return played;
  }
  return {};
}

}  // namespace nasp
