#include <map>
#include <set>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/model/builder.hpp"
#include "core/model/integers.hpp"
#include "io/formats/expression_parser.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/residues.hpp"
#include "io/formats/scopes.hpp"
#include "io/text/field.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

class GameReader {
 public:
  explicit GameReader(Warnings& warnings) : warnings_(warnings) {}

  Game read(const Field& root) {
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
    const std::vector<Field> rules = markets ? markets->members() : std::vector<Field>();
    for (const Field& market : rules)
      scopes_.owners["market"][market.key()] = builder_.add_market(market.key());

    for (int i = 0; i < length(players); ++i) {
      define(players[i], {i});
      for_followers(players[i], [&](const Field& follower, int f) { define(follower, {i, f}); });
    }
    for (int m = 0; m < length(rules); ++m) {
      const std::string& text = rules[m].text();
      at(rules[m],
         [&] { builder_.clear_market(Symbol::price(m), parser_.relation(text, resolver(nullptr))); });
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
    player.allow_only(
        {"name", "description", "variables", "integer", "minimize", "maximize", "constraints", "followers"});
    const Field name = player.at("name", "the player's name");
    const auto [scope, added] = scopes_.owners.try_emplace(name.name());
    if (!added)
      name.fail(name.name() == "market" ? "'market' is kept for prices; choose another name"
                                        : "two players are named " + in_quotes(name.name()));
    const Agent leader = builder_.add_leader(name.name());
    Names<Symbol>& symbols = scope->second;
    declare_variables(player, leader, symbols);
    for_followers(player, [&](const Field& follower, int position) {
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

  std::string new_name(const Field& variable, const Names<Symbol>& symbols) {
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

  void declare_variables(const Field& block, Agent agent, Names<Symbol>& symbols) {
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
      used_.emplace(name);
      return look_up(parameters_, name, "parameter");
    };
    at(
        end, [&] { value = parser_.expression(*text, parameter).constant(); },
        "expected a number, null or an expression in the parameters: ");
    if (!std::isfinite(value)) end.expected("a finite number");
    return value;
  }

  ExpressionParser::Resolve resolver(const Names<Symbol>* own) {
    return [this, own](std::string_view owner, std::string_view name) -> Expression {
      if (!owner.empty()) return scopes_.qualified(owner, name);
      if (const auto parameter = parameters_.find(name); parameter != parameters_.end()) {
        used_.emplace(name);
        return parameter->second;
      }
      if (own != nullptr && own->contains(name)) return own->find(name)->second;
      for (const auto& [holder, symbols] : scopes_.owners) {
        if (symbols.contains(name))
          throw InputError(fmt::format("unknown name {}; did you mean '{}.{}'?", in_quotes(name),
                                       spelt(holder), spelt(name)));
      }
      Names<double> known = parameters_;
      for (const auto& entry : own != nullptr ? *own : Names<Symbol>()) known.emplace(entry.first, 0);
      return look_up(known, name, "name");
    };
  }

  void define(const Field& block, Agent agent) {
    const std::string& player = builder_.game().players[agent.player].name;
    const auto resolve = resolver(&scopes_.owners.at(player));
    const std::string who = "player " + in_quotes(player) + ": ";
    const auto minimize = block.maybe("minimize");
    const auto maximize = block.maybe("maximize");
    if (minimize.has_value() == maximize.has_value())
      block.fail(who + "expected exactly one of the keys 'minimize' and 'maximize'");
    const Field goal = minimize ? *minimize : *block.maybe("maximize");
    const std::string text =
        goal.json().as<double>() != nullptr ? fmt::format("{}", goal.number()) : goal.text();
    Expression objective;
    at(
        goal, [&] { objective = parser_.expression(text, resolve); }, who);
    at(goal, [&] {
      minimize ? builder_.minimize(agent, std::move(objective))
               : builder_.maximize(agent, std::move(objective));
    });
    const auto relation_in = [&](const Field& constraint) {
      const std::string& rule = constraint.text();
      Relation relation;
      at(
          constraint, [&] { relation = parser_.relation(rule, resolve); }, who);
      return relation;
    };
    const auto constraints = block.maybe("constraints");
    for (const Field& constraint : constraints ? constraints->items() : std::vector<Field>()) {
      Relation relation = relation_in(constraint);
      at(constraint, [&] { builder_.constrain(agent, std::move(relation)); });
    }
    const auto prices = block.maybe("prices");
    for (const Field& price : prices ? prices->members() : std::vector<Field>()) {
      Relation relation = relation_in(price);
      at(price,
         [&] { builder_.constrain(agent, std::move(relation), scopes_.owners.at(player).at(price.key())); });
    }
  }

  Warnings& warnings_;
  GameBuilder builder_;
  ExpressionParser parser_;
  Names<double> parameters_;
  std::set<std::string> used_;  ///< Of the parameters.
  Scopes<Symbol> scopes_;
  std::size_t variables_ = 0;
  std::size_t agents_ = 0;
};

}  // namespace

Game read_game(const Json& document, Warnings& warnings) {
  return GameReader(warnings).read(Field(document));
}

}  // namespace nasp
