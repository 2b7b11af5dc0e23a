#include <set>

#include <fmt/format.h>

#include "io/formats/expression_parser.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/terms.hpp"
#include "io/text/json_writer.hpp"

namespace nasp {
namespace {

class GameWriter {
 public:
  explicit GameWriter(const Game& game) : game_(game), names_(identifier_names(game)) {}

  std::string write() {
    out_.object().key("format").text("nasp-game").key("version").integer(1).key("name").text(game_.name);
    out_.key("players").array();
    for (int i = 0; i < length(game_.players); ++i) write_player(i);
    out_.end().key("markets").object();
    for (const Market& market : game_.markets) {
      Terms excess;
      double constant = 0;
      for (const auto& [symbol, coefficient] : market.excess) {
        if (symbol.is_one()) constant += coefficient;
        if (!symbol.is_one()) excess.add(coefficient, qualified(symbol));
      }
      out_.key(market.name).text(excess.relation(constant, market.equality));
    }
    return out_.end().end().finish();
  }

 private:
  [[nodiscard]] std::string qualified(Symbol symbol) const {
    if (symbol.is_one()) return "";
    if (symbol.is_price()) return "market." + spelt(game_.markets[symbol.index].name);
    return names_[symbol.owner] + "." + spelt(game_.players[symbol.owner].variables[symbol.index].name);
  }

  static std::string own(const Player& player, int variable) {
    return spelt(player.variables[variable].name);
  }

  static std::string own(const Player& player, const Product& product) {
    return own(player, product.first) +
           (product.first == product.second ? "^2" : "*" + own(player, product.second));
  }

  void write_variables(const Player& player, std::span<const int> variables) {
    out_.key("variables").object(/*one_line=*/true);
    for (const int index : variables) {
      const Variable& variable = player.variables[index];
      out_.key(variable.name).array().number(variable.bounds.lower).number(variable.bounds.upper).end();
    }
    out_.end();
    const auto is_integer = [&](int index) { return player.variables[index].step != 0; };
    if (std::none_of(variables.begin(), variables.end(), is_integer)) return;
    out_.key("integer").array(/*one_line=*/true);
    for (const int index : variables) {
      if (is_integer(index)) out_.text(player.variables[index].name);
    }
    out_.end();
  }

  void write_definitions(const Player& player) {
    if (player.definitions.empty()) return;
    out_.key("definitions").object();
    for (const Definition& definition : player.definitions) {
      Terms terms;
      terms.add(definition.constant, "");
      for (const Term& term : definition.terms) terms.add(term.coefficient, own(player, term.index));
      out_.key(definition.name).text(terms.text());
    }
    out_.end();
  }

  void write_constraints(const Player& player, const std::vector<Constraint>& constraints) {
    if (constraints.empty()) return;
    out_.key("constraints").array();
    for (const Constraint& constraint : constraints) {
      Terms terms;
      for (const Term& term : constraint.terms) terms.add(term.coefficient, own(player, term.index));
      out_.text(terms.relation(constraint.constant, constraint.equality));
    }
    out_.end();
  }

  void write_player(int index) {
    const Player& player = game_.players[index];
    out_.object().key("name").text(names_[index]);
    std::vector<int> leaders;
    for (int v = 0; v < length(player.variables); ++v) {
      if (player.variables[v].follower == Variable::of_leader) leaders.push_back(v);
    }
    write_variables(player, leaders);
    write_definitions(player);
    const double sign = player.maximizes ? -1 : 1;
    Terms objective;
    for (int v = 0; v < length(player.cost); ++v) objective.add(sign * player.cost[v], own(player, v));
    for (const Product& product : player.products)
      objective.add(sign * product.coefficient, own(player, product));
    for (const Interaction& term : player.interactions) {
      objective.add(sign * term.coefficient, qualified(term.other) + "*" + own(player, term.own));
    }
    for (const SymbolTerm& term : player.external)
      objective.add(sign * term.coefficient, qualified(term.symbol));
    out_.key(player.maximizes ? "maximize" : "minimize").text(objective.text());
    write_constraints(player, player.constraints);
    out_.key("followers").array();
    for (int f = 0; f < length(player.followers); ++f) write_follower(player, f);
    out_.end().end();
  }

  void write_follower(const Player& player, int index) {
    const Follower& follower = player.followers[index];
    out_.object().key("name").text(follower.name);
    write_variables(player, follower.variables);
    Terms objective;
    for (const Term& term : follower.linear) objective.add(term.coefficient, own(player, term.index));
    for (const Product& product : follower.products) objective.add(product.coefficient, own(player, product));
    out_.key("minimize").text(objective.text());
    write_constraints(player, follower.constraints);
    out_.end();
  }

  const Game& game_;
  std::vector<std::string> names_;
  JsonWriter out_{6};
};

std::string as_identifier(const std::string& name) {
  std::string identifier;
  for (const char c : name) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
    if (plain || !identifier.ends_with('_')) identifier += plain ? c : '_';
  }
  return identifier.empty() || (identifier[0] >= '0' && identifier[0] <= '9') ? "_" + identifier : identifier;
}

}  // namespace

std::vector<std::string> identifier_names(const Game& game) {
  // Names that are identifiers already keep their spelling.
  std::set<std::string> taken{"market"};
  for (const Player& player : game.players) taken.insert(player.name);
  std::vector<std::string> names;
  for (const Player& player : game.players) {
    std::string name = as_identifier(player.name);
    if (name != player.name || name == "market") {
      while (!taken.insert(name).second) name += fmt::format("_{}", names.size() + 1);
    }
    names.push_back(std::move(name));
  }
  return names;
}

std::string write_game(const Game& game) { return GameWriter(game).write(); }

}  // namespace nasp
