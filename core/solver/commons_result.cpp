#include "core/solver/commons_result.hpp"

#include "core/check/alone.hpp"

namespace nasp {

void describe_commons(const Game& game, const WorkingCommons& working, const Standing& standing,
                      Result& result) {
  const Commons& commons = game.commons;
  std::vector<Strategy> strategies = standing.strategies;
  result.players.resize(strategies.size());
  result.pure = true;
  result.epsilon = 0;
  for (int i = 0; i < length(strategies); ++i) {
    PlayerResult& player = result.players[i];
    for (const Variable& variable : game.players[i].variables) player.variables.push_back(variable.name);
    player.mean.resize(player.variables.size());
    for (auto& [probability, values] : strategies[i]) {
      values = working.to_original(values, commons.starts[i]);
      add_scaled(player.mean, probability, values);
    }
    player.support = strategies[i];
    player.regret = standing.regrets[i] * typical_cost * working.cost_unit(i);
    result.pure = result.pure && strategies[i].size() == 1;
    result.epsilon = std::max(result.epsilon, player.regret);
  }
  if (result.epsilon == 0) result.epsilon = infinity;
  for (const Variable& variable : std::span(commons.whole.variables).subspan(commons.starts.back()))
    result.common_variables.push_back(variable.name);
  std::vector<int> played(strategies.size());
  auto next = standing.responses.begin();
  for (auto& [probability, values] : combinations(strategies)) {
    const std::vector<double> response = working.to_original(*next++, commons.starts.back());
    if (!response.empty()) result.responses.push_back({played, response});
    values.insert(values.end(), response.begin(), response.end());
    for (int i = 0; i < length(strategies); ++i)
      result.players[i].objective +=
          (game.players[i].maximizes ? -1 : 1) * probability * commons.leaders[i].cost(values).value;
    next_combination(result, played);
  }
}

}  // namespace nasp
