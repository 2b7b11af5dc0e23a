#include <map>
#include <set>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/model/builder.hpp"
#include "core/model/integers.hpp"
#include "io/formats/definitions.hpp"
#include "io/formats/expression_parser.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/residues.hpp"
#include "io/formats/scopes.hpp"
#include "io/text/field.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr char stand_in_mark = '\n';

class GameReader {
 public:
  explicit GameReader(Warnings& warnings) : warnings_(warnings) {}

  /// Reads all names, and returns the game so far.
  const Game& declare(const Field& root) {
    root.allow_only(
        {"format", "version", "name", "description", "parameters", "players", "markets", "$schema"});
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
    const auto markets = root.maybe("markets");
    for (const Field& market : markets ? markets->members() : std::vector<Field>())
      scopes_.owners["market"][market.key()] = builder_.add_market(market.key());
    for (int i = 0; i < length(players); ++i) read_definitions_of(players[i], {i});
    return builder_.game();
  }

  Game read(const Field& root, bool abbreviated) {
    declare(root);
    if (abbreviated) add_stand_ins();
    const Field list = *root.maybe("players");
    const std::vector<Field> players = list.items();
    for (int i = 0; i < length(players); ++i) {
      read_problem(players[i], {i});
      for_followers(players[i], [&](const Field& follower, int f) { read_problem(follower, {i, f}); });
    }
    const auto markets = root.maybe("markets");
    const std::vector<Field> rules = markets ? markets->members() : std::vector<Field>();
    for (int m = 0; m < length(rules); ++m) {
      const std::string& text = rules[m].text();
      abbreviating(nullptr, [&](const Resolve& resolve) {
        at(rules[m], [&] { builder_.clear_market(Symbol::price(m), parser_.relation(text, resolve)); });
      });
    }
    for (const auto& [name, value] : parameters_) {
      if (!used_.contains(name))
        warnings_.push_back("the parameter " + in_quotes(name) + " is not used, so it has no effect");
    }
    Game game = std::move(builder_).build();
    warn_of_unpaid_prices(game, warnings_);
    return game;
  }

 private:
  using Resolve = ExpressionParser::Resolve;

  static void warn_of_unpaid_prices(const Game& game, Warnings& warnings) {
    std::vector<bool> is_paid(game.markets.size());
    for (const Player& player : game.players) {
      for (const Interaction& term : player.interactions) {
        if (term.other.is_price()) is_paid[term.other.index] = true;
      }
    }
    for (std::size_t m = 0; m < is_paid.size(); ++m) {
      if (is_paid[m]) continue;
      warnings.push_back("no objective has the price of the market " + in_quotes(game.markets[m].name) +
                         " times a variable, so the price cannot help to clear it");
    }
  }

  /// Runs `step`, and puts the field's place before the message of its error.
  template <class Step>
  static void at(const Field& field, const Step& step, const std::string& context = "") {
    try {
      step();
    } catch (const InputError& error) {
      field.fail(context + error.what());
    }
  }

  template <class Visit>
  static void for_followers(const Field& player, const Visit& visit) {
    const auto followers = player.maybe("followers");
    if (!followers) return;
    int position = 0;
    for (const Field& follower : followers->items()) visit(follower, position++);
  }

  void declare_player(const Field& player) {
    if (const auto prices = player.maybe("prices"))
      prices->fail("only a follower's constraints have prices; a price between players belongs in 'markets'");
    player.allow_only({"name", "description", "variables", "integer", "definitions", "minimize", "maximize",
                       "constraints", "followers"});
    const Field name = player.at("name", "the player's name");
    const auto [scope, added] = scopes_.owners.try_emplace(name.name());
    if (!added)
      name.fail(name.name() == "market" ? "'market' is kept for prices; choose another name"
                                        : "two players are named " + in_quotes(name.name()));
    const Agent leader = builder_.add_leader(name.name());
    Names<Expression>& symbols = scope->second;
    defined_ = player.json().find("definitions");
    declare_variables(player, leader, symbols);
    for_followers(player, [&](const Field& follower, int position) {
      if (const auto definitions = follower.maybe("definitions"))
        definitions->fail("only a player has definitions; put these there, and its followers may use them");
      follower.allow_only(
          {"name", "description", "variables", "integer", "minimize", "maximize", "constraints", "prices"});
      const auto own_name = follower.maybe("name");
      const Agent agent = builder_.add_follower(
          leader, own_name ? own_name->name() : fmt::format("follower_{}", position + 1));
      declare_variables(follower, agent, symbols);
      const auto prices = follower.maybe("prices");
      for (const Field& price : prices ? prices->members() : std::vector<Field>()) {
        const std::string price_name = new_name(price, symbols);
        symbols[price_name] = builder_.add_price(agent, price_name);
      }
    });
  }

  std::string new_name(const Field& variable, const Names<Expression>& symbols) {
    if (++variables_ > limits::variables)
      variable.fail(fmt::format("the game is over the limit of {} variables", limits::variables));
    std::string name = variable.key();
    if (parameters_.contains(name)) variable.fail("a parameter has this name too");
    if (symbols.contains(name))
      variable.fail("a player and its followers share one namespace, and this name is taken");
    return name;
  }

  /// The names under a block's key 'integer', each of which must be one of its own variables.
  static std::set<std::string> integers_of(const Field& block) {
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
        item.fail(in_quotes(name) + " " + integer_follower_refusal);
      at(item, [&] { look_up(declared, name, "variable"); });
      names.insert(name);
    }
    return names;
  }

  void declare_variables(const Field& block, Agent agent, Names<Expression>& symbols) {
    if (++agents_ > limits::agents)
      block.fail(fmt::format("the game is over the limit of {} leaders and followers", limits::agents));
    const auto variables = block.maybe("variables");
    const std::set<std::string> integers = integers_of(block);
    for (const Field& variable : variables ? variables->members() : std::vector<Field>()) {
      const std::string name = new_name(variable, symbols);
      const auto* pair = variable.json().as<Json::Array>();
      if (pair == nullptr || pair->size() != 2) variable.expected("[lower, upper], with null for no bound");
      const std::vector<Field> ends = variable.items();
      Interval bounds{bound(ends[0], -infinity), bound(ends[1], infinity)};
      if (cross_by_residues(bounds)) {
        warn_of_residue("a bound of " + variable.path(), bounds.upper != 0 ? bounds.upper : bounds.lower,
                        warnings_);
        bounds = exactly(0);
      }
      at(variable, [&] {
        symbols[name] = integers.contains(name) ? builder_.add_integer(agent, name, bounds)
                                                : builder_.add_variable(agent, name, bounds);
      });
    }
  }

  /// A number, null, or an expression in the parameters.
  double bound(const Field& end, double none) {
    if (end.json().is_null()) return none;
    const auto* text = end.json().as<std::string>();
    if (text == nullptr) return end.number();
    double value = 0;
    const auto parameter = [&](std::string_view owner, std::string_view name) -> Expression {
      if (!owner.empty()) throw InputError("a bound cannot hold a variable; write a constraint");
      if (defined_ != nullptr && defined_->find(name) != nullptr && !parameters_.contains(name))
        throw InputError("a bound cannot hold the definition " + in_quotes(name) + "; write a constraint");
      used_.emplace(name);
      return look_up(parameters_, name, "parameter");
    };
    at(
        end, [&] { value = parser_.expression(*text, parameter).constant(); },
        "expected a number, null or an expression in the parameters: ");
    if (!std::isfinite(value)) end.expected("a finite number");
    return value;
  }

  Resolve resolver(const Scopes<Expression>& scopes, const Names<Expression>* own) {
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
          throw InputError(fmt::format("unknown name {}; did you mean '{}.{}'?", in_quotes(name),
                                       spelt(holder), spelt(name)));
      }
      Names<double> known = parameters_;
      for (const auto& entry : own != nullptr ? *own : Names<Expression>()) known.emplace(entry.first, 0);
      return look_up(known, name, "name");
    };
  }

  void read_definitions_of(const Field& player, Agent leader) {
    const auto list = player.maybe("definitions");
    if (!list) return;
    for (const Field& definition : list->members()) {
      if (parameters_.contains(definition.key())) definition.fail("a parameter has this name too");
    }
    Names<Expression>& scope = scopes_.owners.at(builder_.game().players[leader.player].name);
    definitions_.read(*list, leader, scope, resolver(scopes_, &scope));
  }

  /// Runs `step` on the names of a player, or of none. Where the builder refuses the stand-ins, as it does if
  /// only a definition's terms make a follower convex, the definitions are written out.
  template <class Step>
  void abbreviating(const std::string* player, const Step& step) {
    const auto run = [&](const Scopes<Expression>& scopes) {
      step(resolver(scopes, player != nullptr ? &scopes.owners.at(*player) : nullptr));
    };
    try {
      if (stand_ins_) return run(*stand_ins_);
    } catch (const InputError&) {
      // Written out, the text is known to be valid.
    }
    run(scopes_);
  }

  /// The mark keeps the name of a stand-in from being that of its definition, until the game is built.
  void add_stand_ins() {
    stand_ins_ = scopes_;
    for (int i = 0; i < length(builder_.game().players); ++i) {
      const Player& player = builder_.game().players[i];
      for (const Definition& definition : player.definitions) {
        if (definition.terms.empty()) continue;
        stand_ins_->owners[player.name][definition.name] =
            builder_.add_variable({i}, stand_in_mark + definition.name, unrestricted);
      }
    }
  }

  void read_problem(const Field& block, Agent agent) {
    const std::string& player = builder_.game().players[agent.player].name;
    const std::string who = "player " + in_quotes(player) + ": ";
    const auto minimize = block.maybe("minimize");
    const auto maximize = block.maybe("maximize");
    if (minimize.has_value() == maximize.has_value())
      block.fail(who + "expected exactly one of the keys 'minimize' and 'maximize'");
    const Field goal = minimize ? *minimize : *block.maybe("maximize");
    const std::string text = expression_text(goal);
    abbreviating(&player, [&](const Resolve& resolve) {
      Expression objective;
      at(
          goal, [&] { objective = parser_.expression(text, resolve); }, who);
      at(goal, [&] {
        minimize ? builder_.minimize(agent, std::move(objective))
                 : builder_.maximize(agent, std::move(objective));
      });
    });
    const auto relation_in = [&](const Field& constraint, const Resolve& resolve) {
      const std::string& rule = constraint.text();
      Relation relation;
      at(
          constraint, [&] { relation = parser_.relation(rule, resolve); }, who);
      return relation;
    };
    const auto constraints = block.maybe("constraints");
    for (const Field& constraint : constraints ? constraints->items() : std::vector<Field>()) {
      abbreviating(&player, [&](const Resolve& resolve) {
        Relation relation = relation_in(constraint, resolve);
        at(constraint, [&] { builder_.constrain(agent, std::move(relation)); });
      });
    }
    // The follower pays the price on its own variables, which a stand-in would hide.
    const auto prices = block.maybe("prices");
    for (const Field& price : prices ? prices->members() : std::vector<Field>()) {
      const Names<Expression>& scope = scopes_.owners.at(player);
      Relation relation = relation_in(price, resolver(scopes_, &scope));
      const Symbol symbol = scope.at(price.key()).monomials().front().second;
      at(price, [&] { builder_.constrain(agent, std::move(relation), symbol); });
    }
  }

  Warnings& warnings_;
  GameBuilder builder_;
  ExpressionParser parser_;
  DefinitionReader definitions_{builder_, parser_};
  const Json* defined_ = nullptr;  ///< The definitions of the player that is being declared.
  Names<double> parameters_;
  std::set<std::string> used_;  ///< Of the parameters.
  Scopes<Expression> scopes_;
  std::optional<Scopes<Expression>> stand_ins_;  ///< The same, with a variable for each definition.
  std::size_t variables_ = 0;
  std::size_t agents_ = 0;
};

}  // namespace

Game read_game(const Json& document, Warnings& warnings) {
  return GameReader(warnings).read(Field(document), /*abbreviated=*/false);
}

bool has_definitions(const Json& document) {
  const Json* list = document.find("players");
  const auto* players = list != nullptr ? list->as<Json::Array>() : nullptr;
  const auto defines = [](const Json& player) { return player.find("definitions") != nullptr; };
  return players != nullptr && std::any_of(players->begin(), players->end(), defines);
}

Game read_definitions(const Json& document) {
  Warnings ignored;
  return GameReader(ignored).declare(Field(document));
}

Game read_abbreviated(const Json& document) {
  constexpr int of_nobody = Variable::of_leader - 1;
  Warnings ignored;
  Game game = GameReader(ignored).read(Field(document), /*abbreviated=*/true);
  for (Player& player : game.players) {
    for (Variable& variable : player.variables) {
      if (variable.name.starts_with(stand_in_mark)) variable = {variable.name.substr(1), {}, of_nobody};
    }
  }
  return game;
}

}  // namespace nasp
