#include "io/formats/game_names.hpp"

#include <fmt/format.h>

#include "io/formats/residues.hpp"

namespace nasp {
namespace {

/// The names under a block's key 'integer', each of which must be one of its own variables.
std::set<std::string> integers_of(const Field& block) {
  const auto list = block.maybe("integer");
  if (!list) return {};
  Names<bool> declared;
  const auto variables = block.maybe("variables");
  for (const Field& variable : variables ? variables->members() : std::vector<Field>())
    declared.emplace(variable.key(), true);
  Names<bool> followed;
  for_followers(block, [&](const Field& follower, int /*position*/) {
    const auto own =
        follower.json().as<Json::Object>() != nullptr ? follower.maybe("variables") : std::nullopt;
    for (const Field& variable : own ? own->members() : std::vector<Field>())
      followed.emplace(variable.key(), true);
  });
  std::set<std::string> names;
  for (const Field& item : list->items()) {
    const std::string name = item.name();
    if (followed.contains(name) && !declared.contains(name))
      item.fail(in_quotes(name) +
                " is a follower's variable; list it under the key 'integer' of that follower");
    at_field(item, [&] { look_up(declared, name, "variable"); });
    names.insert(name);
  }
  return names;
}

void require_follower_keys(const Field& follower) {
  if (const auto definitions = follower.maybe("definitions"))
    definitions->fail("only a player has definitions; put these there, and its followers may use them");
  follower.allow_only(
      {"name", "description", "variables", "integer", "minimize", "maximize", "constraints", "prices"});
}

}  // namespace

GameNames::GameNames(const Field& root, GameBuilder& builder, ExpressionParser& parser, Warnings& warnings)
    : builder_(builder), parser_(parser), warnings_(warnings), definitions_(builder, parser) {
  root.allow_only({"format", "version", "name", "description", "parameters", "players", "followers",
                   "constraints", "markets", "$schema"});
  const Field format = root.at("format", "\"nasp-game\"");
  if (!same_letters(trim(format.text()), "nasp-game")) format.expected("\"nasp-game\"");
  const Field version = root.at("version", "1");
  if (version.number() != 1) version.expected("1, the only version that this program reads");
  if (const auto title = root.maybe("name"))
    builder_ = GameBuilder(title->json().as<double>() != nullptr ? title->name() : title->text());
  if (const auto parameters = root.maybe("parameters")) {
    for (const Field& parameter : parameters->members()) {
      if (!parameters_.emplace(parameter.key(), parameter.number()).second)
        parameter.fail("the parameter is repeated");
    }
  }
  const Field list = root.at("players", "an array of players");
  const std::vector<Field> players = list.items();
  if (players.empty()) list.fail("expected at least one player");
  for (const Field& player : players) declare_player(player);
  defined_ = nullptr;
  for_followers(root, [&](const Field& follower, int /*position*/) { declare_common_follower(follower); });
  const auto markets = root.maybe("markets");
  for (const Field& market : markets ? markets->members() : std::vector<Field>())
    scopes_.owners["market"][market.key()] = builder_.add_market(market.key());
  for (int i = 0; i < length(players); ++i) read_definitions_of(players[i], {i});
}

void GameNames::declare_player(const Field& player) {
  if (const auto prices = player.maybe("prices"))
    prices->fail(
        "only a follower's constraints have prices; a price between players belongs in 'markets', or to a "
        "common follower under the game's key 'followers'");
  player.allow_only({"name", "description", "variables", "integer", "definitions", "minimize", "maximize",
                     "constraints", "followers"});
  const Field name = player.at("name", "the player's name");
  Names<Expression>& symbols = new_scope(name, /*is_player=*/true);
  const Agent leader = builder_.add_leader(name.name());
  defined_ = player.json().find("definitions");
  declare_variables(player, leader, symbols);
  for_followers(player, [&](const Field& follower, int position) {
    require_follower_keys(follower);
    const auto own_name = follower.maybe("name");
    const Agent agent =
        builder_.add_follower(leader, own_name ? own_name->name() : fmt::format("follower_{}", position + 1));
    declare_follower(follower, agent, symbols);
  });
}

void GameNames::declare_common_follower(const Field& follower) {
  require_follower_keys(follower);
  const Field name =
      follower.at("name", "the common follower's name, by which the players know its variables");
  Names<Expression>& symbols = new_scope(name, /*is_player=*/false);
  declare_follower(follower, builder_.add_follower(name.name()), symbols);
}

Names<Expression>& GameNames::new_scope(const Field& name, bool is_player) {
  const auto [scope, added] = scopes_.owners.try_emplace(name.name());
  if (added) return scope->second;
  if (name.name() == "market") name.fail("'market' is kept for prices; choose another name");
  name.fail((is_player ? "two players are named " : "a player or another common follower is named ") +
            in_quotes(name.name()));
}

void GameNames::declare_follower(const Field& follower, Agent agent, Names<Expression>& symbols) {
  declare_variables(follower, agent, symbols);
  const auto prices = follower.maybe("prices");
  for (const Field& price : prices ? prices->members() : std::vector<Field>()) {
    const std::string name = new_name(price, agent, symbols);
    symbols[name] = builder_.add_price(agent, name);
  }
}

std::string GameNames::new_name(const Field& variable, Agent agent, const Names<Expression>& symbols) {
  if (++variables_ > limits::variables)
    variable.fail(fmt::format("the game is over the limit of {} variables", limits::variables));
  std::string name = variable.key();
  if (parameters_.contains(name)) variable.fail("a parameter has this name too");
  if (symbols.contains(name)) {
    variable.fail(agent.player == Symbol::common_owner
                      ? "a common follower's variables and prices share one namespace, and this name is taken"
                      : "a player and its followers share one namespace, and this name is taken");
  }
  return name;
}

void GameNames::declare_variables(const Field& block, Agent agent, Names<Expression>& symbols) {
  if (++agents_ > limits::agents)
    block.fail(fmt::format("the game is over the limit of {} leaders and followers", limits::agents));
  const auto variables = block.maybe("variables");
  const std::set<std::string> integers = integers_of(block);
  for (const Field& variable : variables ? variables->members() : std::vector<Field>()) {
    const std::string name = new_name(variable, agent, symbols);
    const auto* pair = variable.json().as<Json::Array>();
    if (pair == nullptr || pair->size() != 2) variable.expected("[lower, upper], with null for no bound");
    const std::vector<Field> ends = variable.items();
    Interval bounds{bound(ends[0], -infinity), bound(ends[1], infinity)};
    if (cross_by_residues(bounds)) {
      warn_of_residue("a bound of " + variable.path(), bounds.upper != 0 ? bounds.upper : bounds.lower,
                      warnings_);
      bounds = exactly(0);
    }
    at_field(variable, [&] {
      symbols[name] = integers.contains(name) ? builder_.add_integer(agent, name, bounds)
                                              : builder_.add_variable(agent, name, bounds);
    });
  }
}

double GameNames::bound(const Field& end, double none) {
  if (end.json().is_null()) return none;
  const auto* text = end.json().as<std::string>();
  if (text == nullptr) return end.number();
  double value = 0;
  const auto parameter = [&](std::string_view owner, std::string_view name) -> Expression {
    if (!owner.empty()) throw InputError("a bound cannot hold a variable; write a constraint");
    if (!parameters_.contains(name) && defined_ != nullptr && defined_->find(name) != nullptr)
      throw InputError("a bound cannot hold the definition " + in_quotes(name) + "; write a constraint");
    used_.emplace(name);
    return look_up(parameters_, name, "parameter");
  };
  at_field(
      end, [&] { value = parser_.expression(*text, parameter).constant(); },
      "expected a number, null or an expression in the parameters: ");
  if (!std::isfinite(value)) end.expected("a finite number");
  return value;
}

ExpressionParser::Resolve GameNames::resolver(const Scopes<Expression>& scopes,
                                              const Names<Expression>* own) {
  return [this, &scopes, own](std::string_view owner, std::string_view name) -> Expression {
    if (!owner.empty()) return scopes.qualified(owner, name);
    if (const auto parameter = parameters_.find(name); parameter != parameters_.end()) {
      used_.emplace(name);
      return parameter->second;
    }
    if (own != nullptr) {
      if (const auto found = own->find(name); found != own->end()) return found->second;
    }
    for (const auto& [holder, symbols] : scopes.owners) {
      if (symbols.contains(name))
        throw InputError(fmt::format("unknown name {}; did you mean '{}.{}'?", in_quotes(name), spelt(holder),
                                     spelt(name)));
    }
    Names<double> known = parameters_;
    for (const auto& entry : own != nullptr ? *own : Names<Expression>()) known.emplace(entry.first, 0);
    return look_up(known, name, "name");
  };
}

void GameNames::read_definitions_of(const Field& player, Agent leader) {
  const auto list = player.maybe("definitions");
  if (!list) return;
  for (const Field& definition : list->members()) {
    if (parameters_.contains(definition.key())) definition.fail("a parameter has this name too");
  }
  Names<Expression>& scope = scopes_.owners.at(builder_.game().players[leader.player].name);
  definitions_.read(*list, leader, scope, resolver(scopes_, &scope));
}

void GameNames::warn_of_unused_parameters() {
  for (const auto& [name, value] : parameters_) {
    if (!used_.contains(name))
      warnings_.push_back("the parameter " + in_quotes(name) + " is not used, so it has no effect");
  }
}

}  // namespace nasp
