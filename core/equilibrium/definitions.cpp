#include "core/equilibrium/definitions.hpp"

#include <fmt/format.h>

namespace nasp {
namespace {

Sum value_of(const Definition& definition, std::span<const double> values) {
  Sum sum = dot(definition.terms, values);
  sum.add(definition.constant);
  return sum;
}

}  // namespace

void add_definitions(const Game& game, Result& result) {
  for (std::size_t i = 0; i < result.players.size() && result.has_strategies(); ++i) {
    PlayerResult& player = result.players[i];
    player.definitions.clear();
    for (const Definition& definition : game.players[i].definitions)
      player.definitions.push_back(
          {definition.name, value_of(definition, player.mean).beyond(tol::last_digit)});
  }
}

std::optional<std::string> misstated_definition(const Game& game, const Result& result) {
  for (std::size_t i = 0; i < result.players.size() && result.status == Status::equilibrium; ++i) {
    const Player& player = game.players[i];
    const std::vector<DefinitionMean>& stated = result.players[i].definitions;
    if (stated.empty()) continue;
    if (!std::ranges::equal(stated, player.definitions, {}, &DefinitionMean::name, &Definition::name))
      return fmt::format("the definitions of player '{}' are not those of the game", player.name);
    for (std::size_t k = 0; k < stated.size(); ++k) {
      const Sum truth = value_of(player.definitions[k], result.players[i].mean);
      if (std::abs(stated[k].mean - truth.value) <= tol::feasibility * truth.size) continue;
      return fmt::format("the definition '{}' of player '{}' has the mean {}, and not {}", stated[k].name,
                         player.name, truth.value, stated[k].mean);
    }
  }
  return std::nullopt;
}

}  // namespace nasp
