#include <functional>
#include <set>

#include <fmt/format.h>

#include "core/model/builder.hpp"
#include "io/formats/common_followers.hpp"
#include "io/formats/expression_parser.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/terms.hpp"
#include "io/text/json_writer.hpp"

namespace nasp {
namespace {

/// The text of the variable that a term's index stands for.
using Spelling = std::function<std::string(int)>;

/// Adds sign * (linear + products).
void add_terms(double sign, std::span<const Term> linear, std::span<const Product> products,
               const Spelling& spell, Terms& terms) {
  for (const Term& term : linear) terms.add(sign * term.coefficient, spell(term.index));
  for (const auto& [first, second, coefficient] : products)
    terms.add(sign * coefficient, spell(first) + (first == second ? "^2" : "*" + spell(second)));
}

std::string relation_text(const Constraint& constraint, const Spelling& spell) {
  Terms terms;
  add_terms(1, constraint.terms, {}, spell, terms);
  return terms.relation(constraint.constant, constraint.equality);
}

class GameWriter {
 public:
  explicit GameWriter(const Game& game)
      : game_(game), names_(identifier_names(game)), common_(common_followers(game)) {
    if (game.commons.empty()) return;
    places_.resize(game.commons.whole.variables.size());
    for (int i = 0; i < length(game.players); ++i) {
      for (int v = 0; v < length(game.players[i].variables); ++v)
        places_[game.commons.place_of({i, v})] = {&names_[i], game.players[i].variables[v].name};
    }
    for (const CommonFollower& common : common_) {
      for (const int v : common.variables_and_prices())
        places_[v] = {&common.follower->name, common.bare_name(game.commons.whole.variables[v])};
    }
  }

  std::string write() {
    out_.object().key("format").text("nasp-game").key("version").integer(1).key("name").text(game_.name);
    out_.key("players").array();
    for (int i = 0; i < length(game_.players); ++i) write_player(i);
    out_.end();
    game_.commons.empty() ? write_markets() : write_commons();
    return out_.end().finish();
  }

 private:
  /// A variable of Commons::whole.
  struct Place {
    const std::string* owner = nullptr;
    std::string name;
  };

  [[nodiscard]] std::string qualified(Symbol symbol) const {
    if (symbol.is_one()) return "";
    if (symbol.is_price()) return "market." + spelt(game_.markets[symbol.index].name);
    return names_[symbol.owner] + "." + spelt(game_.players[symbol.owner].variables[symbol.index].name);
  }

  static Spelling own(const Player& player) {
    return [&player](int v) { return spelt(player.variables[v].name); };
  }

  /// The variables of Commons::whole, as an owner writes them. The game itself is no owner.
  [[nodiscard]] Spelling seen_by(const std::string* owner) const {
    return [this, owner](int v) {
      const Place& place = places_[v];
      return (place.owner == owner ? "" : spelt(*place.owner) + ".") + spelt(place.name);
    };
  }

  /// Leaves out so many letters at the start of each name.
  void write_variables(const Player& player, std::span<const int> variables, std::size_t prefix = 0) {
    out_.key("variables").object(/*one_line=*/true);
    for (const int index : variables) {
      const auto [lower, upper] = player.variables[index].bounds;
      out_.key(player.variables[index].name.substr(prefix)).array().number(lower).number(upper).end();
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
      add_terms(1, definition.terms, {}, own(player), terms);
      out_.key(definition.name).text(terms.text());
    }
    out_.end();
  }

  void write_constraints(const std::vector<Constraint>& constraints, const Spelling& spell) {
    if (constraints.empty()) return;
    out_.key("constraints").array();
    for (const Constraint& constraint : constraints) out_.text(relation_text(constraint, spell));
    out_.end();
  }

  [[nodiscard]] std::string objective_of(int index) const {
    const Player& player = game_.players[index];
    const double sign = player.maximizes ? -1 : 1;
    Terms objective;
    if (!game_.commons.empty()) {
      const Leader& leader = game_.commons.leaders[index];
      add_terms(sign, leader.linear, leader.products, seen_by(&names_[index]), objective);
      objective.add(sign * leader.constant, "");
      return objective.text();
    }
    const Spelling spell = own(player);
    add_terms(sign, sparse(player.cost), player.products, spell, objective);
    for (const Interaction& term : player.interactions)
      objective.add(sign * term.coefficient, qualified(term.other) + "*" + spell(term.own));
    for (const SymbolTerm& term : player.external)
      objective.add(sign * term.coefficient, qualified(term.symbol));
    return objective.text();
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
    out_.key(player.maximizes ? "maximize" : "minimize").text(objective_of(index));
    if (game_.commons.empty()) {
      write_constraints(player.constraints, own(player));
    } else {
      write_constraints(game_.commons.leaders[index].constraints, seen_by(&names_[index]));
    }
    out_.key("followers").array();
    for (const Follower& follower : player.followers) {
      out_.object().key("name").text(follower.name);
      write_variables(player, follower.variables);
      write_problem(follower, own(player));
      out_.end();
    }
    out_.end().end();
  }

  void write_problem(const Follower& follower, const Spelling& spell) {
    Terms objective;
    add_terms(1, follower.linear, follower.products, spell, objective);
    out_.key("minimize").text(objective.text());
    write_constraints(follower.constraints, spell);
  }

  void write_markets() {
    out_.key("markets").object();
    for (const Market& market : game_.markets) {
      Terms excess;
      double constant = 0;
      for (const auto& [symbol, coefficient] : market.excess) {
        if (symbol.is_one()) constant += coefficient;
        if (!symbol.is_one()) excess.add(coefficient, qualified(symbol));
      }
      out_.key(market.name).text(excess.relation(constant, market.equality));
    }
    out_.end();
  }

  void write_commons() {
    out_.key("followers").array();
    for (const CommonFollower& common : common_) write_common_follower(common);
    out_.end();
    write_constraints(game_.commons.whole.constraints, seen_by(nullptr));
  }

  /// An auctioneer would own the prices under its own name, so they go back to their constraints.
  void write_common_follower(const CommonFollower& common) {
    const Player& whole = game_.commons.whole;
    const Spelling spell = seen_by(&common.follower->name);
    const Follower none;
    const Follower& auctioneer = common.auctioneer != nullptr ? *common.auctioneer : none;
    Follower follower = *common.follower;
    std::erase_if(follower.products, [&](const Product& product) {
      return auctioneer.position(product.first) >= 0 || auctioneer.position(product.second) >= 0;
    });
    out_.object().key("name").text(follower.name);
    write_variables(whole, follower.variables, follower.name.size() + 1);
    write_problem(follower, spell);
    if (common.auctioneer != nullptr) {
      out_.key("prices").object();
      std::vector<Constraint> rows = priced_constraints(whole, auctioneer);
      for (std::size_t k = 0; k < rows.size(); ++k) {
        const int price = auctioneer.variables[k];
        if (whole.variables[price].bounds == exactly(0)) rows[k].constant = no_bound;
        out_.key(places_[price].name).text(relation_text(rows[k], spell));
      }
      out_.end();
    }
    out_.end();
  }

  const Game& game_;
  std::vector<std::string> names_;
  std::vector<CommonFollower> common_;
  std::vector<Place> places_;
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
  for (const CommonFollower& common : common_followers(game)) taken.insert(common.follower->name);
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
