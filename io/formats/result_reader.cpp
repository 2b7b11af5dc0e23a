#include <unordered_map>

#include <fmt/format.h>

#include "io/formats/policy_results.hpp"
#include "io/formats/result_format.hpp"
#include "io/formats/scenario_format.hpp"
#include "io/names.hpp"
#include "io/text/field.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// The numbers of an object, in the order of the items that they are named for.
template <class Named>
std::vector<double> values_by_name(const Field& object, const std::vector<Named>& items) {
  std::unordered_map<std::string, double> given;
  for (const Field& member : object.members()) given[member.key()] = member.number();
  std::vector<double> values;
  for (const Named& item : items) {
    const auto found = given.find(item.name);
    if (found == given.end()) object.fail("expected a value for " + in_quotes(item.name));
    values.push_back(found->second);
    given.erase(found);
  }
  if (!given.empty()) object.fail("the game has no " + in_quotes(given.begin()->first));
  return values;
}

std::string name_in(const Field& player) {
  const auto name = player.maybe("name");
  return name ? std::string(name->text()) : std::string();
}

PlayerResult read_player(const Field& field, const Player& player) {
  PlayerResult result;
  result.name = name_in(field);
  result.regret = field.json().find("regret") == nullptr ? std::nan("") : infinity;
  if (const auto regret = field.maybe("regret")) result.regret = regret->number();
  result.objective = field.at("objective", "a number").number();
  result.mean = values_by_name(field.at("mean", "an object of the variables' means"), player.variables);
  if (const auto definitions = field.maybe("definitions")) {
    const std::vector<double> means = values_by_name(*definitions, player.definitions);
    for (std::size_t k = 0; k < means.size(); ++k)
      result.definitions.push_back({player.definitions[k].name, means[k]});
  }
  const Field support = field.at("support", "an array of pure strategies");
  for (const Field& point : support.items()) {
    result.support.push_back(
        {point.at("probability", "a number").number(),
         values_by_name(point.at("values", "an object of the variables' values"), player.variables)});
  }
  return result;
}

CommonResponse read_response(const Field& field, const std::vector<PlayerResult>& players,
                             const std::vector<Variable>& variables) {
  const Field list = field.at("strategies", "an array with an index into each player's support");
  const std::vector<Field> indices = list.items();
  if (indices.size() != players.size()) {
    list.fail(fmt::format("expected an index for each of the {} players, but found {}", players.size(),
                          indices.size()));
  }
  CommonResponse response;
  for (std::size_t i = 0; i < players.size(); ++i)
    response.strategies.push_back(indices[i].integer(0, length(players[i].support) - 1));
  response.values =
      values_by_name(field.at("values", "an object of the common followers' values"), variables);
  return response;
}

/// Adds what only a game with commons has to a result that has its players.
void read_common_part(const Field& root, const Commons& commons, Result& result) {
  const std::vector<Variable> variables(commons.whole.variables.begin() + commons.starts.back(),
                                        commons.whole.variables.end());
  if (variables.empty()) return;
  for (const Variable& variable : variables) result.common_variables.push_back(variable.name);
  const Field list = root.at("responses", "an array of the common followers' responses");
  for (const Field& response : list.items())
    result.responses.push_back(read_response(response, result.players, variables));
  std::ranges::sort(result.responses, {}, &CommonResponse::strategies);
}

Proof read_proof(const Field& field) {
  Proof proof;
  const Field kind = field.at("kind", "the kind of proof");
  proof.kind = from_name<ProofKind>(kind.text()).value_or(ProofKind::none);
  if (const auto player = field.maybe("player"))
    proof.player = player->integer(0, std::numeric_limits<int>::max());
  if (const auto weights = field.maybe("weights")) {
    for (const Field& weight : weights->items()) proof.weights.push_back(weight.number());
  }
  return proof;
}

}  // namespace

Result read_result(const Json& document, const Game& game) {
  const Field root(document);
  Result result;
  const Field status = root.at("status", "a result of solve --json");
  const auto known = from_name<Status>(status.text());
  if (!known) status.expected("a status such as equilibrium or no_equilibrium");
  result.status = *known;
  if (const auto proof = root.maybe("proof")) result.proof = read_proof(*proof);
  if (const auto players = root.maybe("players"); players && result.status != Status::equilibrium) {
    for (const Field& player : players->items()) result.players.emplace_back().name = name_in(player);
  }
  if (result.status != Status::equilibrium) return result;

  if (const auto pure = root.maybe("pure")) result.pure = pure->truth();
  if (const auto limit = root.maybe("limit")) result.limit = limit->truth();
  if (!game.markets.empty()) {
    const std::vector<double> prices =
        values_by_name(root.at("prices", "an object of the markets' prices"), game.markets);
    for (std::size_t m = 0; m < prices.size(); ++m)
      result.prices.push_back({game.markets[m].name, prices[m]});
  }
  const Field list = root.at("players", "an array of players");
  const std::vector<Field> players = list.items();
  if (players.size() != game.players.size()) {
    list.fail(
        fmt::format("expected the game's {} players, but found {}", game.players.size(), players.size()));
  }
  for (std::size_t i = 0; i < players.size(); ++i)
    result.players.push_back(read_player(players[i], game.players[i]));
  if (const auto epsilon = root.maybe("epsilon"); epsilon && game.shares_followers()) {
    result.epsilon = epsilon->number();
    if (result.epsilon < 0) epsilon->expected("a number that is at least 0");
  }
  if (game.dispatch) result.policy = read_policy_keys(root, game);
  if (!game.commons.empty()) read_common_part(root, game.commons, result);
  return result;
}

Scenario read_result_scenario(const Json& document) {
  const Field root(document);
  const auto settings = root.maybe("scenario");
  Scenario scenario;
  for (const Field& setting : settings ? settings->members() : std::vector<Field>()) {
    if (is_note(setting.key())) continue;
    std::string value = "null";
    if (setting.json().as<bool>() != nullptr) {
      value = setting.truth() ? "true" : "false";
    } else if (setting.json().as<std::string>() != nullptr && factor_in(setting.text())) {
      value = setting_value(setting.text()).value_or(value);
    } else if (!setting.json().is_null()) {
      value = fmt::format("{}", setting.number());
    }
    scenario.push_back({setting.key(), std::move(value)});
  }
  return scenario;
}

}  // namespace nasp
