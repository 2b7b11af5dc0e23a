#include "core/model/builder.hpp"

#include <string_view>
#include <unordered_set>

#include "core/base/error.hpp"
#include "core/model/gathering.hpp"
#include "core/model/integer_followers.hpp"
#include "core/model/integers.hpp"
#include "core/model/nonconvex_term.hpp"

namespace nasp {
namespace {

/// Clp reads a bound beyond 1e27 as infinite, and products of two numbers must stay below that too.
constexpr double largest_number = 1e15;
constexpr const char* number_range = "numbers must be finite and at most 1e15 in size";
constexpr const char* without_markets =
    "a game with common followers or shared constraints has no markets. A common follower with a price "
    "can do a market's work";
constexpr const char* without_commons =
    "but a game with common followers or shared constraints cannot have a follower with integer variables, "
    "as its methods list polyhedra. Make the variable a leader's, or pass --relax-integers";

std::string price_fault(const std::string& price) {
  return "'" + price +
         "' is a price, but the constraints of a follower with integer variables have none. Write it as a "
         "plain constraint, or move it and the continuous variables to a follower of their own";
}

bool in_range(double value) { return std::abs(value) <= largest_number; }

/// Returns the names.
template <class Named>
std::unordered_set<std::string_view> require_distinct(const std::vector<Named>& items,
                                                      const std::string& what) {
  std::unordered_set<std::string_view> seen;
  for (const Named& item : items) {
    if (!seen.insert(item.name).second) throw InputError(what + " are named '" + item.name + "'");
  }
  return seen;
}

/// Who has the variables and followers of an owner while the game is built; see gathering.hpp.
template <class AnyGame>
auto& holder_of(AnyGame& game, int owner) {
  return owner == Symbol::common_owner ? game.commons.whole : game.players.at(owner);
}

void require_distinct_names(const Game& game) {
  auto owners = require_distinct(game.players, "two players");
  require_distinct(game.markets, "two markets");
  for (const Player& player : game.players) {
    const std::string who = "player '" + player.name + "'";
    const auto variables =
        require_distinct(player.variables, who + " and its followers share names: two variables");
    require_distinct(player.definitions, who + ": two definitions");
    for (const Definition& definition : player.definitions) {
      if (variables.contains(definition.name))
        throw InputError(who + ": a definition and a variable are named '" + definition.name + "'");
    }
  }
  owners.insert("market");
  for (const Follower& follower : game.commons.whole.followers) {
    if (!owners.insert(follower.name).second) {
      throw InputError("common follower '" + follower.name +
                       "': its name must differ from 'market', the players' and the other common followers'");
    }
  }
}

/// Why a follower cannot see a symbol anywhere, or null if it can.
const char* why_unseen(Agent follower, Symbol symbol) {
  if (symbol.is_one() || symbol.owner == follower.player) return nullptr;
  if (follower.player == Symbol::common_owner) return symbol.is_price() ? without_markets : nullptr;
  if (symbol.is_price()) {
    return "a follower sees only the variables of its leader and fellow followers. Put the term in the "
           "leader's objective, or give the leader a variable that stands for it";
  }
  return "a leader's own follower sees only the variables of its leader and fellow followers. A follower who "
         "reacts to several leaders is a common one: move it to the game's top-level key 'followers'";
}

/// Why a constraint of the agent cannot hold a symbol, or null if it can.
const char* why_not_held(const Game& game, Agent agent, Symbol symbol) {
  if (symbol.is_price()) {
    return "constraints cannot hold a market's price. They may hold the price of a common follower, who can "
           "do "
           "a market's work";
  }
  const bool is_own = symbol.owner == agent.player;
  if (agent.follower == Variable::of_leader)
    return is_own || game.markets.empty() ? nullptr : without_markets;
  if (!is_own) return why_unseen(agent, symbol);
  const int chooser = holder_of(game, symbol.owner).variables[symbol.index].follower;
  if (chooser == Variable::of_leader || chooser == agent.follower) return nullptr;
  if (symbol.is_common()) {
    return "a common follower's constraints hold only its own and the players' variables. Put the constraint "
           "in "
           "the game, or let each of them pay a price that one more common follower chooses so as to "
           "minimize "
           "price*slack";
  }
  return "a follower's constraints hold only its own and its leader's variables. Put the constraint in the "
         "leader, or let each of them pay a price that one more follower chooses so as to minimize "
         "price*slack";
}

/// Writes a priced constraint in the terms that a game has. The follower pays the price instead of keeping
/// the constraint, and a new follower, an auctioneer, minimizes price * slack. Their KKT conditions together
/// are those of the follower under its constraint, so the solver needs to know nothing of prices.
void price_constraint(int price, const Constraint& constraint, Follower& payer, Follower& auctioneer) {
  auctioneer.variables.push_back(price);
  if (constraint.constant != 0) auctioneer.linear.push_back({price, constraint.constant});
  for (const auto& [v, coefficient] : constraint.terms) {
    const Product product{std::min(v, price), std::max(v, price), coefficient};
    auctioneer.products.push_back(product);
    if (payer.position(v) >= 0) payer.products.push_back({product.first, product.second, -coefficient});
  }
}

}  // namespace

GameBuilder::GameBuilder(std::string name) { game_.name = std::move(name); }

Agent GameBuilder::add_leader(std::string name) {
  game_.players.emplace_back().name = std::move(name);
  return {length(game_.players) - 1, Variable::of_leader};
}

Agent GameBuilder::add_follower(Agent leader, std::string name) {
  auto& followers = holder_of(game_, leader.player).followers;
  followers.emplace_back().name = std::move(name);
  return {leader.player, length(followers) - 1};
}

Agent GameBuilder::add_follower(std::string name) {
  if (name.find('.') != std::string::npos)
    throw InputError("the common follower '" + name +
                     "' has a dot in its name, which would end it in `follower.variable`");
  game_.commons.starts = {0};
  return add_follower({Symbol::common_owner}, std::move(name));
}

Symbol GameBuilder::add_variable(Agent agent, std::string name, Interval bounds) {
  if (bounds.lower <= -no_bound) bounds.lower = -infinity;
  if (bounds.upper >= no_bound) bounds.upper = infinity;
  if ((bounds.lower != -infinity && !in_range(bounds.lower)) ||
      (bounds.upper != infinity && !in_range(bounds.upper))) {
    refuse(agent, "a bound of '" + name + "' is out of range: " + number_range +
                      ", and a bound of 1e20 or more means none");
  }
  if (bounds.lower > bounds.upper)
    refuse(agent, "the lower bound of '" + name + "' is above its upper bound");
  Player& player = holder_of(game_, agent.player);
  if (agent.player == Symbol::common_owner) name.insert(0, player.followers.at(agent.follower).name + ".");
  const int index = length(player.variables);
  if (agent.follower != Variable::of_leader) player.followers.at(agent.follower).variables.push_back(index);
  player.variables.push_back({std::move(name), bounds, agent.follower});
  player.cost.push_back(0);
  return {agent.player, index};
}

Symbol GameBuilder::add_integer(Agent agent, std::string name, Interval bounds) {
  if (agent.player == Symbol::common_owner) refuse(agent, "'" + name + "' is integer, " + without_commons);
  Player& player = game_.players.at(agent.player);
  const bool changes_kind = agent.follower != Variable::of_leader && !has_integers(agent);
  const Symbol symbol = add_variable(agent, std::move(name), bounds);
  Variable& variable = player.variables[symbol.index];
  variable.step = 1;
  variable.bounds = rounded_inwards(variable.bounds, 1);
  if (variable.bounds.lower > variable.bounds.upper)
    refuse(agent, "the integer variable '" + variable.name + "' has no whole number between its bounds");
  if (!changes_kind) return symbol;
  with_integers_.emplace(agent.player, agent.follower);
  const Follower& follower = player.followers[agent.follower];
  refuse_if(agent, objective_fault(player, follower));
  for (const Constraint& constraint : follower.constraints)
    refuse_if(agent, constraint_fault(player, follower, constraint));
  for (const auto& [price, constraint] : priced_) {
    if (is_own_price(agent, price)) refuse(agent, price_fault(player.variables[price.index].name));
  }
  return symbol;
}

Symbol GameBuilder::add_market(std::string name) {
  game_.markets.emplace_back().name = std::move(name);
  return Symbol::price(length(game_.markets) - 1);
}

Symbol GameBuilder::add_price(Agent follower, std::string name) {
  if (follower.follower == Variable::of_leader)
    refuse(follower, "'" + name + "' cannot be a price: only a follower's constraints have prices");
  auto& followers = holder_of(game_, follower.player).followers;
  if (follower.follower < 0 || follower.follower >= length(followers))
    refuse({follower.player}, "the price '" + name + "' is of a follower that has not been added");
  if (has_integers(follower)) refuse(follower, price_fault(name));
  const Symbol price = add_variable(follower, std::move(name), unrestricted);
  followers[follower.follower].variables.pop_back();  // Its auctioneer will choose it.
  priced_[price];
  return price;
}

Expression GameBuilder::define(Agent leader, std::string name, Expression expression) {
  if (leader.follower != Variable::of_leader)
    refuse(leader, "a follower cannot define '" + name + "'; define it in the leader, and use it here");
  require_finite(leader, expression.simplify());
  Definition definition{std::move(name), {}, expression.constant()};
  for (const Monomial& monomial : expression.monomials()) {
    const auto refuse_term = [&](const char* rule) {
      refuse(leader, "the definition of '" + definition.name + "' has the term " +
                         term_name(game_, monomial) + ", but " + rule);
    };
    if (monomial.second.is_one()) continue;
    if (!monomial.first.is_one())
      refuse_term("a definition must be linear. Define a factor, and write the product in the objective");
    if (monomial.second.owner != leader.player)
      refuse_term("a definition holds only the variables of its player and that player's followers");
    definition.terms.push_back({monomial.second.index, monomial.coefficient});
  }
  game_.players.at(leader.player).definitions.push_back(std::move(definition));
  return expression;
}

bool GameBuilder::is_own_price(Agent agent, Symbol symbol) const {
  return symbol.owner == agent.player && priced_.contains(symbol) &&
         holder_of(game_, symbol.owner).variables[symbol.index].follower == agent.follower;
}

int GameBuilder::index_for(Agent agent, Symbol symbol) {
  if (symbol.owner == agent.player) return symbol.index;
  guests_.push_back(symbol);
  return ~(length(guests_) - 1);
}

void GameBuilder::minimize(Agent agent, Expression objective) {
  set_objective(agent, std::move(objective), false);
}

void GameBuilder::maximize(Agent agent, Expression objective) {
  set_objective(agent, -std::move(objective), true);
}

void GameBuilder::set_objective(Agent agent, Expression objective, bool maximizes) {
  require_finite(agent, objective.simplify());
  if (agent.follower == Variable::of_leader) {
    game_.players.at(agent.player).maximizes = maximizes;
    set_leader_objective(agent, objective);
  } else {
    set_follower_objective(agent, objective, maximizes);
  }
}

void GameBuilder::set_leader_objective(Agent agent, const Expression& objective) {
  Player& player = game_.players[agent.player];
  std::fill(player.cost.begin(), player.cost.end(), 0);
  player.interactions.clear();
  player.external.clear();
  player.products.clear();
  for (const Monomial& monomial : objective.monomials()) {
    const bool owns_first = monomial.first.owner == agent.player;
    const bool owns_second = monomial.second.owner == agent.player;
    if (monomial.first.is_one() && owns_second) {
      player.cost[monomial.second.index] = monomial.coefficient;
    } else if (monomial.first.is_one()) {
      player.external.push_back({monomial.second, monomial.coefficient});
    } else if (owns_first != owns_second) {
      const Symbol own = owns_first ? monomial.first : monomial.second;
      player.interactions.push_back(
          {own.index, owns_first ? monomial.second : monomial.first, monomial.coefficient});
    } else if (owns_first || monomial.second.is_common()) {
      player.products.push_back(
          {index_for(agent, monomial.first), index_for(agent, monomial.second), monomial.coefficient});
    } else {
      refuse(agent, "the objective has the term " + term_name(game_, monomial) +
                        ", but it must be linear in other players' variables and prices. The player cannot "
                        "change that term, so leave it out: the equilibria stay the same");
    }
  }
}

void GameBuilder::set_follower_objective(Agent agent, const Expression& objective, bool maximizes) {
  Follower& follower = holder_of(game_, agent.player).followers.at(agent.follower);
  follower.linear.clear();
  follower.products.clear();
  follower.products.reserve(objective.monomials().size());
  for (const Monomial& monomial : objective.monomials()) {
    for (const Symbol symbol : {monomial.first, monomial.second}) {
      if (const char* rule = why_unseen(agent, symbol))
        refuse(agent, "the objective has the term " + term_name(game_, monomial) + ", but " + rule);
      if (is_own_price(agent, symbol)) {
        refuse(agent,
               "the objective has the term " + term_name(game_, monomial) +
                   ", but a follower cannot see its own price; use it in the leader or in another follower");
      }
    }
    if (!monomial.first.is_one()) {
      follower.products.push_back(
          {index_for(agent, monomial.first), index_for(agent, monomial.second), monomial.coefficient});
    } else if (!monomial.second.is_one()) {
      follower.linear.push_back({index_for(agent, monomial.second), monomial.coefficient});
    }
  }
  if (has_integers(agent)) refuse_if(agent, objective_fault(game_.players[agent.player], follower));
  if (const auto term = nonconvex_term(follower)) {
    const Monomial nonconvex{{agent.player, term->first}, {agent.player, term->second}, 1};
    refuse(agent, std::string("the objective is not ") + (maximizes ? "concave" : "convex") +
                      " in the follower's own variables: see the term " + term_name(game_, nonconvex) +
                      ". Only a leader may have such an objective, so give those variables to a leader");
  }
}

void GameBuilder::constrain(Agent agent, Relation relation) {
  auto constraint = constraint_of(agent, std::move(relation));
  if (!constraint) return;
  Player& player = holder_of(game_, agent.player);
  if (has_integers(agent))
    refuse_if(agent, constraint_fault(player, player.followers[agent.follower], *constraint));
  (agent.follower == Variable::of_leader ? player.constraints
                                         : player.followers.at(agent.follower).constraints)
      .push_back(std::move(*constraint));
}

void GameBuilder::constrain(Relation relation) { constrain({Symbol::common_owner}, std::move(relation)); }

void GameBuilder::constrain(Agent follower, Relation relation, Symbol price) {
  if (!is_own_price(follower, price))
    refuse(follower, "a constraint's price must come from add_price() for this follower");
  Variable& variable = holder_of(game_, price.owner).variables[price.index];
  if (priced_[price]) refuse(follower, "the price '" + variable.name + "' has a constraint already");
  const auto constraint = constraint_of(follower, std::move(relation));
  variable.bounds = !constraint ? exactly(0) : constraint->equality ? unrestricted : nonnegative;
  priced_[price] = constraint.value_or(Constraint());
}

std::optional<Constraint> GameBuilder::constraint_of(Agent agent, Relation relation) {
  const double constant = relation.expression.simplify().constant();
  const bool binds = relation.equality || !(constant >= no_bound);
  if (!binds) relation.expression -= constant;
  require_finite(agent, relation.expression.simplify());
  Constraint constraint{{}, 0, relation.equality};
  for (const Monomial& monomial : relation.expression.monomials()) {
    const Symbol symbol = monomial.second;
    if (symbol.is_one()) {
      constraint.constant = monomial.coefficient;
      continue;
    }
    const auto refuse_term = [&](const char* rule) {
      refuse(agent, "a constraint has the term " + term_name(game_, monomial) + ", but " + rule);
    };
    if (!monomial.first.is_one())
      refuse_term(
          "constraints must be linear. A product may stand in an objective, for example as a penalty");
    if (const char* rule = why_not_held(game_, agent, symbol)) refuse_term(rule);
    if (is_own_price(agent, symbol))
      refuse_term("a follower cannot see its own price; put the constraint in the leader");
    constraint.terms.push_back({index_for(agent, symbol), monomial.coefficient});
  }
  return binds ? std::optional(std::move(constraint)) : std::nullopt;
}

void GameBuilder::clear_market(Symbol price, Relation relation) {
  Market& market = game_.markets.at(price.index);
  try {
    market.excess = to_linear(game_, std::move(relation.expression));
    for (const auto& [symbol, coefficient] : market.excess) {
      if (!in_range(coefficient)) throw InputError(number_range);
      if (symbol.is_price()) {
        throw InputError("the term " + qualified_name(game_, symbol) +
                         " is a price, but a market clears quantities");
      }
    }
  } catch (const InputError& error) {
    throw InputError("market '" + market.name + "': " + error.what());
  }
  market.equality = relation.equality;
}

Game GameBuilder::build() && {
  if (game_.players.empty()) throw InputError("a game needs at least one player");
  require_distinct_names(game_);
  add_auctioneers();
  if (shares_anything(game_)) {
    if (!game_.markets.empty())
      throw InputError("market '" + game_.markets[0].name + "': " + without_markets);
    for (const auto& [player, follower] : with_integers_)
      refuse({player, follower}, std::string("it has integer variables, ") + without_commons);
    gather_commons(game_, guests_);
    require_distinct(game_.commons.whole.variables, "two variables or prices");
  }
  return std::move(game_);
}

void GameBuilder::add_auctioneers() {
  std::map<std::pair<int, int>, Follower> auctioneers;  // by player and follower
  for (const auto& [price, constraint] : priced_) {
    Player& player = holder_of(game_, price.owner);
    const Variable& variable = player.variables[price.index];
    if (!constraint)
      refuse({price.owner, variable.follower}, "the price '" + variable.name + "' has no constraint");
    price_constraint(price.index, *constraint, player.followers[variable.follower],
                     auctioneers[{price.owner, variable.follower}]);
  }
  for (auto& [payer, auctioneer] : auctioneers) {
    Player& player = holder_of(game_, payer.first);
    auctioneer.name = "prices of " + player.followers[payer.second].name;
    for (const int price : auctioneer.variables) player.variables[price].follower = length(player.followers);
    player.followers.push_back(std::move(auctioneer));
  }
}

void GameBuilder::require_finite(Agent agent, const Expression& expression) const {
  for (const Monomial& monomial : expression.monomials()) {
    if (in_range(monomial.coefficient)) continue;
    const std::string what =
        monomial.second.is_one() ? "a constant" : "the coefficient of " + term_name(game_, monomial);
    refuse(agent, what + " is out of range: " + number_range);
  }
}

void GameBuilder::refuse_if(Agent agent, const std::string& fault) const {
  if (!fault.empty()) refuse(agent, fault);
}

void GameBuilder::refuse(Agent agent, const std::string& problem) const {
  const Player& player = holder_of(game_, agent.player);
  const bool is_common = agent.player == Symbol::common_owner;
  std::string who = is_common ? "the game" : "player '" + player.name + "'";
  if (agent.follower != Variable::of_leader) {
    who = (is_common ? "common" : who + ",") + " follower '" + player.followers.at(agent.follower).name + "'";
  }
  throw InputError(who + ": " + problem);
}

}  // namespace nasp
