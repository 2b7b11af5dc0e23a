#include "core/equilibrium/play.hpp"

#include "core/model/working.hpp"

namespace nasp {

std::vector<double> part_in_limit(const SupportPoint& point) {
  std::vector<double> part = point.values;
  for (double& value : part) {
    value *= point.probability;
    if (std::abs(value) <= tol::row * typical_size) value = 0;
  }
  return part;
}

Profile Play::profile() const {
  Profile profile{{}, prices};
  const auto is_far = [&](const SupportPoint& point) {
    return limit && point.probability <= tol::tiny_probability;
  };
  for (const Strategy& strategy : strategies) {
    double total = 1;
    for (const SupportPoint& point : strategy) total -= is_far(point) ? point.probability : 0;
    std::vector<Sum> sums(strategy.empty() ? 0 : strategy.front().values.size());
    for (const SupportPoint& point : strategy) {
      const std::vector<double> values = is_far(point) ? part_in_limit(point) : point.values;
      const double weight = is_far(point) ? 1 : point.probability / total;
      for (std::size_t v = 0; v < sums.size(); ++v) sums[v].add(weight * values[v]);
    }
    std::vector<double>& mean = profile.means.emplace_back();
    for (const Sum& sum : sums) mean.push_back(sum.beyond(tol::solved));
  }
  return profile;
}

void describe(const Game& game, const Play& play, std::span<const double> regrets, Result& result) {
  const Profile profile = play.profile();
  result.players.resize(game.players.size());
  for (int i = 0; i < length(game.players); ++i) {
    PlayerResult& player = result.players[i];
    for (const Variable& variable : game.players[i].variables) player.variables.push_back(variable.name);
    player.mean = profile.means[i];
    player.support = play.strategies[i];
    player.objective = (game.players[i].maximizes ? -1 : 1) * expected_cost(game, i, profile) + 0.0;
    player.regret = regrets[i];
  }
  for (std::size_t m = 0; m < game.markets.size(); ++m)
    result.prices.push_back({game.markets[m].name, play.prices[m]});
  result.pure = play.pure();
  result.limit = play.limit;
}

}  // namespace nasp
