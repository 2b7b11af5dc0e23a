#include "io/formats/policy_results.hpp"

#include "core/model/dispatch.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

void write_numbers(std::span<const double> numbers, JsonWriter& out) {
  out.array();
  for (const double number : numbers) out.number(number);
  out.end();
}

void write_output(double tonnes, std::span<const double> energy, const PolicyResult& policy,
                  JsonWriter& out) {
  out.key("tonnes").number(tonnes).key("energy").object();
  for (std::size_t c = 0; c < energy.size(); ++c) out.key(policy.carriers[c]).number(energy[c]);
  out.end();
}

void write_baseline(const PolicyOutcome& outcome, const Result& result, JsonWriter& out) {
  write_output(outcome.tonnes, outcome.energy, result.policy, out);
  out.key("players").array();
  for (std::size_t i = 0; i < outcome.players.size(); ++i) {
    const Account& own = outcome.players[i];
    out.object().key("name").text(result.players[i].name);
    out.key("objective").number(own.objective).key("mean_price").number(own.mean_price);
    write_output(own.tonnes, own.energy, result.policy, out);
    out.end();
  }
  out.end().end();
}

double number_or_nan(const Field& object, std::string_view key) {
  const auto field = object.maybe(key);
  return field ? field->number() : std::nan("");
}

std::vector<double> numbers_at(const Field& object, std::string_view key) {
  const Field list = object.at(key, "an array of numbers");
  std::vector<double> numbers;
  for (const Field& item : list.items()) numbers.push_back(item.number());
  return numbers;
}

std::vector<double> energy_at(const Field& object, const std::vector<std::string>& carriers) {
  const Field given = object.at("energy", "an object with a number for each carrier");
  std::vector<double> energy(carriers.size(), std::nan(""));
  for (const Field& member : given.members()) {
    const auto carrier = std::ranges::find(carriers, member.key());
    if (carrier == carriers.end()) given.fail("the game has no carrier " + in_quotes(member.key()));
    energy[carrier - carriers.begin()] = member.number();
  }
  return energy;
}

PolicyOutcome read_outcome(const Field& object, const std::vector<std::string>& carriers) {
  PolicyOutcome outcome{{}, object.at("tonnes", "a number").number(), energy_at(object, carriers)};
  const Field players = object.at("players", "an array of players");
  for (const Field& own : players.items()) {
    outcome.players.push_back({own.at("objective", "a number").number(),
                               own.at("tonnes", "a number").number(), number_or_nan(own, "mean_price"),
                               energy_at(own, carriers)});
  }
  return outcome;
}

}  // namespace

void write_policy_keys(const Result& result, JsonWriter& out) {
  const PolicyResult& policy = result.policy;
  out.key("turnover").number(policy.turnover);
  write_output(policy.played.tonnes, policy.played.energy, policy, out);
  write_baseline(policy.no_policy, result, out.key("no_policy").object());
  if (policy.cooperative.players.empty()) return;
  out.key("cooperative").object().key("carbon_price").number(policy.cooperative_price);
  write_baseline(policy.cooperative, result, out);
}

void write_policy_keys(const PolicyResult& policy, std::size_t player, JsonWriter& out) {
  const Account& own = policy.played.players[player];
  const Prospect& prospect = policy.prospects[player];
  write_output(own.tonnes, own.energy, policy, out);
  out.key("mean_price").number(own.mean_price).key("leakage").number(prospect.leakage);
  write_numbers(std::array{prospect.flat.lower, prospect.flat.upper}, out.key("flat"));
  write_numbers(prospect.values, out.key("curve").object().key("values"));
  write_numbers(prospect.payoffs, out.key("payoffs"));
  out.end();
}

PolicyResult read_policy_keys(const Field& root, const Game& game) {
  const Field list = root.at("players", "an array of players");
  const std::vector<Field> players = list.items();
  const auto states_any = [](const Field& object) {
    return std::ranges::any_of(std::array{"turnover", "tonnes", "energy", "no_policy", "cooperative",
                                          "mean_price", "leakage", "flat", "curve"},
                               [&](const char* key) { return object.maybe(key).has_value(); });
  };
  PolicyResult policy;
  if (!states_any(root) && std::ranges::none_of(players, states_any)) return policy;
  policy.turnover =
      root.at("turnover", "a number, as the result has other figures of a policy game").number();
  policy.carriers = game.dispatch->carriers;
  policy.played = read_outcome(root, policy.carriers);
  policy.no_policy = read_outcome(root.at("no_policy", "an object"), policy.carriers);
  if (const auto cooperative = root.maybe("cooperative")) {
    policy.cooperative = read_outcome(*cooperative, policy.carriers);
    policy.cooperative_price = cooperative->at("carbon_price", "a number").number();
  }
  for (const Field& player : players) {
    const Field curve = player.at("curve", "an object");
    const std::vector<double> flat = numbers_at(player, "flat");
    if (flat.size() != 2) player.at("flat", "").expected("the least and the greatest value");
    policy.prospects.push_back({numbers_at(curve, "values"),
                                numbers_at(curve, "payoffs"),
                                {flat[0], flat[1]},
                                number_or_nan(player, "leakage")});
  }
  return policy;
}

}  // namespace nasp
