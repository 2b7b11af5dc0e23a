#include "core/contest/sampled_game.hpp"

#include <numeric>

#include "core/check/alone.hpp"
#include "core/contest/finite_game.hpp"

namespace nasp {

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

std::vector<double> costs_of(Contest& contest, Strategies strategies, int leader,
                             std::span<const SupportPoint> points) {
  std::vector<SupportPoint> played;
  for (const SupportPoint& point : points) {
    strategies[leader] = {{1, point.values}};
    std::ranges::move(combinations(strategies), std::back_inserter(played));
  }
  const std::vector<std::vector<double>> costs = contest.costs(played);
  std::vector<double> own(points.size());
  for (std::size_t k = 0; k < played.size(); ++k)
    own[k * points.size() / played.size()] +=
        costs[k].empty() ? infinity : played[k].probability * costs[k][leader];
  return own;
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
    for (int i = 0; i < length(active); ++i) {
      const std::vector<double> own = costs_of(contest, played, i, idle[i]);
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
