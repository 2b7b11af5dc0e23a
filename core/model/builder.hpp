#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "core/model/expression.hpp"

namespace [[gnu::visibility("default")]] nasp {

/// A bound of this size or more means none, as in other solvers.
inline constexpr double no_bound = 1e20;

/// A leader, one of its followers, or a common follower, whose `player` is Symbol::common_owner.
struct Agent {
  int player = 0;
  int follower = Variable::of_leader;
};

/// Writes a game as on paper. Each call throws InputError, naming the player and the term, for what
/// lies outside the class of NASPs.
class GameBuilder {
 public:
  explicit GameBuilder(std::string name = "");

  Agent add_leader(std::string name);
  Agent add_follower(Agent leader, std::string name);
  /// A common follower, who reacts to all leaders. No player may have its name.
  Agent add_follower(std::string name);
  Symbol add_variable(Agent agent, std::string name, Interval bounds);
  /// A variable that is whole in each pure strategy. Its bounds are rounded inwards. A follower that has one
  /// needs a linear objective and no prices, and the leader's variables in its constraints must be integer
  /// too.
  Symbol add_integer(Agent agent, std::string name, Interval bounds);
  /// Returns the market's price.
  Symbol add_market(std::string name);
  /// A variable of the follower's player that is the multiplier of one of the follower's constraints. The
  /// leader and the other followers may use it. Among several multipliers, the leader chooses.
  Symbol add_price(Agent follower, std::string name);
  /// Names a linear expression in the variables of a leader and its followers, so that results give its mean.
  /// Returns the expression, which may stand wherever its terms may.
  Expression define(Agent leader, std::string name, Expression expression);

  void minimize(Agent agent, Expression objective);
  void maximize(Agent agent, Expression objective);
  void constrain(Agent agent, Relation relation);
  /// A constraint that binds every leader. A game with such a constraint or a common follower has no markets.
  void constrain(Relation relation);
  /// The follower's constraint whose multiplier is `price`. The follower's Lagrangian is what it minimizes
  /// less price * relation.expression, so the price of an inequality is at least 0.
  void constrain(Agent follower, Relation relation, Symbol price);
  /// `supply - demand` is 0, or at least 0.
  void clear_market(Symbol price, Relation relation);

  /// The game so far, for looking up names.
  [[nodiscard]] const Game& game() const { return game_; }
  [[nodiscard]] Game build() &&;

 private:
  void set_objective(Agent agent, Expression objective, bool maximizes);
  void set_leader_objective(Agent agent, const Expression& objective);
  void set_follower_objective(Agent agent, const Expression& objective, bool maximizes);
  /// Nothing for an inequality that has no bound.
  [[nodiscard]] std::optional<Constraint> constraint_of(Agent agent, Relation relation);
  /// The index under which the agent's terms hold a variable until the game is built.
  int index_for(Agent agent, Symbol symbol);
  void add_auctioneers();
  [[nodiscard]] bool is_own_price(Agent agent, Symbol symbol) const;
  void require_finite(Agent agent, const Expression& expression) const;
  [[nodiscard]] bool has_integers(Agent follower) const {
    return with_integers_.contains({follower.player, follower.follower});
  }
  void refuse_if(Agent agent, const std::string& fault) const;
  [[noreturn]] void refuse(Agent agent, const std::string& problem) const;

  Game game_;
  /// The constraint of each price, once it is given.
  std::map<Symbol, std::optional<Constraint>> priced_;
  /// The variables that terms hold of another owner than their agent's.
  std::vector<Symbol> guests_;
  std::set<std::pair<int, int>> with_integers_;  ///< Followers, each after its player.
};

}  // namespace nasp
