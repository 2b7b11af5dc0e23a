#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/base/linear.hpp"

namespace [[gnu::visibility("default")]] nasp {

/// A player's variable, a common follower's variable, a market's price, or the number 1.
struct Symbol {
  static constexpr int price_owner = -1;
  static constexpr int no_owner = -2;
  static constexpr int common_owner = std::numeric_limits<int>::max();

  int owner = no_owner;  ///< A player's position, or one of the three above.
  /// Into the player's variables, into those of all common followers together, or into the markets.
  int index = 0;

  static constexpr Symbol price(int market) { return {price_owner, market}; }
  [[nodiscard]] bool is_one() const { return owner == no_owner; }
  [[nodiscard]] bool is_price() const { return owner == price_owner; }
  [[nodiscard]] bool is_common() const { return owner == common_owner; }
  auto operator<=>(const Symbol&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// coefficient * symbol
struct SymbolTerm {
  Symbol symbol;
  double coefficient = 0;
};

/// A linear function of the players' variables and the prices.
using Linear = std::vector<SymbolTerm>;

struct Variable {
  static constexpr int of_leader = -1;

  std::string name;
  Interval bounds;
  int follower = of_leader;  ///< The follower that chooses it.
  /// The solver's own: the rounding error that counting the variable from a far origin leaves in it.
  double grain = 0;
  /// 1 for an integer variable and 0 for any other. In a working game, what 1 has become.
  double step = 0;
};

/// Minimizes linear + products over its variables, which index its player's variables.
struct Follower {
  std::string name;
  std::vector<int> variables;
  std::vector<Term> linear;
  std::vector<Product> products;
  std::vector<Constraint> constraints;

  /// The place of a player's variable among this follower's, which are in rising order; or -1.
  [[nodiscard]] int position(int variable) const {
    const auto found = std::lower_bound(variables.begin(), variables.end(), variable);
    return found != variables.end() && *found == variable ? static_cast<int>(found - variables.begin()) : -1;
  }
};

/// coefficient * x[own] * other
struct Interaction {
  int own = 0;
  Symbol other;
  double coefficient = 0;
};

/// A name for terms . x + constant, in a player's variables. Objectives and constraints hold it written out,
/// so the solver needs it only to report its mean.
struct Definition {
  std::string name;
  std::vector<Term> terms;
  double constant = 0;
};

/// A leader with its followers. It minimizes cost . x + products + interactions + external; a maximizer's
/// objective is stored negated.
struct Player {
  std::string name;
  std::vector<Variable> variables;
  bool maximizes = false;
  std::vector<double> cost;
  std::vector<Interaction> interactions;
  Linear external;  ///< Terms without a variable of this player.
  std::vector<Constraint> constraints;
  std::vector<Follower> followers;
  std::vector<Product> products = {};  ///< Of two of its own variables, in rising order.
  /// The solver's own. A working game moves the products here, and gives the player a last variable that is
  /// their sum in each pure strategy. Its objective is then linear in its mean strategy, like any other.
  std::vector<Product> lifted = {};
  std::vector<Definition> definitions = {};
  /// The solver's own. A working game moves here what no KKT system can say; see model/integer_followers.hpp.
  std::vector<Follower> integer_parts = {};
};

/// The expected excess supply is 0. Unless `equality`, it may be positive at a price of 0, and the
/// price is never negative.
struct Market {
  std::string name;
  Linear excess;
  bool equality = true;
};

/// What a leader minimizes and has to keep in a game with commons, over the variables of Commons::whole.
struct Leader {
  double constant = 0;
  std::vector<Term> linear;
  std::vector<Product> products;
  std::vector<Constraint> constraints;

  [[nodiscard]] Sum cost(std::span<const double> x) const;
};

/// The followers and constraints that leaders share. A game that has any has no markets, and its objectives
/// and the leaders' constraints are here instead of in its players.
struct Commons {
  /// The whole game as one player without an objective. It has the variables of each player in turn and then
  /// those of the common followers, all named `owner.variable`. Its followers come in the same order, and its
  /// constraints are those that bind every leader.
  Player whole;
  std::vector<int> starts;  ///< The first variable of each player, and last that of the common followers.
  int own_followers = 0;    ///< So many of the followers belong to players.
  std::vector<Leader> leaders;

  [[nodiscard]] bool empty() const { return leaders.empty(); }
  /// The place of a player's or a common follower's variable in `whole`.
  [[nodiscard]] int place_of(Symbol symbol) const {
    return (symbol.is_common() ? starts.back() : starts[symbol.owner]) + symbol.index;
  }
  [[nodiscard]] bool is_of(int leader, int variable) const {
    return starts[leader] <= variable && variable < starts[leader + 1];
  }
  /// Whether a variable stays as it is when the leader deviates.
  [[nodiscard]] bool is_of_rival(int leader, int variable) const {
    return variable < starts.back() && !is_of(leader, variable);
  }
};

struct Dispatch;

/// A Nash game among Stackelberg players. GameBuilder makes valid ones.
struct Game {
  std::string name;
  std::vector<Player> players;
  std::vector<Market> markets;
  Commons commons = {};
  /// The market of a policy game. Each player then maximizes, and has its instrument as its one variable. The
  /// game has no other followers, markets or commons.
  std::shared_ptr<const Dispatch> dispatch = nullptr;

  /// Whether its leaders share followers or constraints in either way, and so have no hulls of their own.
  [[nodiscard]] bool shares_followers() const { return !commons.empty() || dispatch != nullptr; }
};

/// One number for each variable and each price: expected strategies, or coefficients on them.
struct Profile {
  std::vector<std::vector<double>> means;
  std::vector<double> prices;

  double operator[](Symbol symbol) const {
    if (symbol.is_one()) return 1;
    return symbol.is_price() ? prices[symbol.index] : means[symbol.owner][symbol.index];
  }
};

Profile zero_profile(const Game& game);

Sum evaluate(const Linear& function, const Profile& profile);

/// The coefficients of a function on the variables and prices; its constant is dropped.
Profile coefficients(const Game& game, const Linear& function);

/// The largest coefficient on the player's own variables, or 1 if all are 0.
double cost_scale(const Player& player);

/// c + C x_-i: what a unit of each variable costs the player, given the others and the prices.
/// Entries that are rounding noise are exactly 0, as noise along a ray would look like an endless gain.
std::vector<double> unit_costs(const Player& player, const Profile& profile);

/// The expected value of the minimized objective of player `index`. Its `products` are taken at its mean,
/// which is right for a pure strategy.
double expected_cost(const Game& game, int index, const Profile& profile);

/// The gradient of the follower's objective, one affine function for each of its variables.
std::vector<Constraint> gradient(const Follower& follower);

/// For each of the follower's variables, whether a constraint of the follower holds it.
std::vector<bool> in_constraints(const Follower& follower);

/// For each of the follower's variables, one that stands for its part. No constraint holds two parts.
std::vector<int> parts_of(const Follower& follower);

/// The first player with a quadratic objective, or null.
const Player* quadratic_player(const Game& game);

/// `player.variable`, `follower.variable` or `market.name`.
std::string qualified_name(const Game& game, Symbol symbol);

}  // namespace nasp
