#include "io/formats/game_format.hpp"
#include "io/formats/game_names.hpp"

namespace nasp {
namespace {

constexpr char stand_in_mark = '\n';

/// The second pass over a game file: its objectives, constraints and markets.
class GameReader {
 public:
  GameReader(const Json& document, Warnings& warnings)
      : root_(document), warnings_(warnings), names_(root_, builder_, parser_, warnings) {}

  Game read(bool abbreviated) {
    if (abbreviated) add_stand_ins();
    const Field list = *root_.maybe("players");
    const std::vector<Field> players = list.items();
    for (int i = 0; i < length(players); ++i) {
      read_problem(players[i], {i});
      for_followers(players[i], [&](const Field& follower, int f) { read_problem(follower, {i, f}); });
    }
    for_followers(root_, [&](const Field& follower, int f) {
      read_problem(follower, {Symbol::common_owner, f});
    });
    read_constraints(root_, nullptr, "", [&](Relation relation) { builder_.constrain(std::move(relation)); });
    const auto markets = root_.maybe("markets");
    const std::vector<Field> rules = markets ? markets->members() : std::vector<Field>();
    for (int m = 0; m < length(rules); ++m) {
      const std::string& text = rules[m].text();
      abbreviating(nullptr, [&](const Resolve& resolve) {
        at_field(rules[m], [&] { builder_.clear_market(Symbol::price(m), parser_.relation(text, resolve)); });
      });
    }
    names_.warn_of_unused_parameters();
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

  /// Runs `step` on the names of an owner, or of none. Where the builder refuses the stand-ins, as it does if
  /// only a definition's terms make a follower convex, the definitions are written out.
  template <class Step>
  void abbreviating(const std::string* owner, const Step& step) {
    const auto run = [&](const Scopes<Expression>& scopes) {
      step(names_.resolver(scopes, owner != nullptr ? &scopes.owners.at(*owner) : nullptr));
    };
    try {
      if (stand_ins_) return run(*stand_ins_);
    } catch (const InputError&) {
      // Written out, the text is known to be valid.
    }
    run(names_.scopes());
  }

  /// The mark keeps the name of a stand-in from being that of its definition, until the game is built.
  void add_stand_ins() {
    stand_ins_ = names_.scopes();
    for (int i = 0; i < length(builder_.game().players); ++i) {
      const Player& player = builder_.game().players[i];
      for (const Definition& definition : player.definitions) {
        if (definition.terms.empty()) continue;
        stand_ins_->owners[player.name][definition.name] =
            builder_.add_variable({i}, stand_in_mark + definition.name, unrestricted);
      }
    }
  }

  Relation relation_in(const Field& constraint, const Resolve& resolve, const std::string& who) {
    const std::string& rule = constraint.text();
    Relation relation;
    at_field(
        constraint, [&] { relation = parser_.relation(rule, resolve); }, who);
    return relation;
  }

  template <class Add>
  void read_constraints(const Field& block, const std::string* owner, const std::string& who,
                        const Add& add) {
    const auto constraints = block.maybe("constraints");
    for (const Field& constraint : constraints ? constraints->items() : std::vector<Field>()) {
      abbreviating(owner, [&](const Resolve& resolve) {
        Relation relation = relation_in(constraint, resolve, who);
        at_field(constraint, [&] { add(std::move(relation)); });
      });
    }
  }

  void read_problem(const Field& block, Agent agent) {
    const Game& game = builder_.game();
    const bool is_common = agent.player == Symbol::common_owner;
    const std::string& owner =
        is_common ? game.commons.whole.followers[agent.follower].name : game.players[agent.player].name;
    const std::string who = (is_common ? "common follower " : "player ") + in_quotes(owner) + ": ";
    const auto minimize = block.maybe("minimize");
    const auto maximize = block.maybe("maximize");
    if (minimize.has_value() == maximize.has_value())
      block.fail(who + "expected exactly one of the keys 'minimize' and 'maximize'");
    const Field goal = minimize ? *minimize : *block.maybe("maximize");
    const std::string text = expression_text(goal);
    abbreviating(&owner, [&](const Resolve& resolve) {
      Expression objective;
      at_field(
          goal, [&] { objective = parser_.expression(text, resolve); }, who);
      at_field(goal, [&] {
        minimize ? builder_.minimize(agent, std::move(objective))
                 : builder_.maximize(agent, std::move(objective));
      });
    });
    read_constraints(block, &owner, who,
                     [&](Relation relation) { builder_.constrain(agent, std::move(relation)); });
    // The follower pays the price on its own variables, which a stand-in would hide.
    const auto prices = block.maybe("prices");
    for (const Field& price : prices ? prices->members() : std::vector<Field>()) {
      const Names<Expression>& scope = names_.scopes().owners.at(owner);
      Relation relation = relation_in(price, names_.resolver(names_.scopes(), &scope), who);
      const Symbol symbol = scope.at(price.key()).monomials().front().second;
      at_field(price, [&] { builder_.constrain(agent, std::move(relation), symbol); });
    }
  }

  Field root_;
  Warnings& warnings_;
  GameBuilder builder_;
  ExpressionParser parser_;
  GameNames names_;
  std::optional<Scopes<Expression>> stand_ins_;  ///< The names, with a variable for each definition.
};

}  // namespace

Game read_game(const Json& document, Warnings& warnings) {
  return GameReader(document, warnings).read(/*abbreviated=*/false);
}

bool has_definitions(const Json& document) {
  const Json* list = document.find("players");
  const auto* players = list != nullptr ? list->as<Json::Array>() : nullptr;
  const auto defines = [](const Json& player) { return player.find("definitions") != nullptr; };
  return players != nullptr && std::any_of(players->begin(), players->end(), defines);
}

Game read_definitions(const Json& document) {
  Warnings ignored;
  GameBuilder builder;
  ExpressionParser parser;
  const GameNames names(Field(document), builder, parser, ignored);
  return builder.game();
}

Game read_abbreviated(const Json& document) {
  constexpr int of_nobody = Variable::of_leader - 1;
  Warnings ignored;
  Game game = GameReader(document, ignored).read(/*abbreviated=*/true);
  for (Player& player : game.players) {
    for (Variable& variable : player.variables) {
      if (variable.name.starts_with(stand_in_mark)) variable = {variable.name.substr(1), {}, of_nobody};
    }
  }
  return game;
}

}  // namespace nasp
