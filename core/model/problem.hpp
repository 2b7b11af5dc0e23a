#pragma once

#include "core/model/game.hpp"
#include "core/model/program.hpp"

// What searches work on, as plain data.

namespace nasp {

/// A weight for each of some followers' variables. It stands for the weighted sum of each variable times its
/// stationarity row, and of each of its constraints times their multipliers. That is 0 where the pairs hold.
using Identity = std::vector<Term>;

/// The quadratic part of a player's cost, as its searches see it.
struct Quadratic {
  /// The one that stands for the products, whose cost is their weight; -1 if there are none.
  int column = -1;
  std::vector<Product> products;
  /// Other products and linear terms, whose sum is the same wherever the pairs hold.
  std::vector<Product> rewritten;
  std::vector<Term> linear;
  /// The rewritten products are convex once each coefficient * column^2 of these is added.
  std::vector<Term> concave;
  Identity identity;  ///< What the rewriting has added.
};

/// The constraints of a search, and the part of its cost that is not linear.
struct Searched {
  Lpcc lpcc;
  Quadratic quadratic;
  std::uint64_t hash = 0;  ///< A rank that has had the problem once knows it again by this.
  /// In a block: the column that it shares with the others, if any. Its least cost is then sought at each
  /// value of that, and is convex in the other columns.
  int link = -1;
  /// For each column that followers determine, the row that is its optimality condition; else -1. It is empty
  /// if their response is not worth following.
  std::vector<int> conditions = {};
};

/// A player in a problem over the pure strategies of all players together, whose columns begin with those of
/// one KKT system after another.
struct Rival {
  int first = 0;     ///< The joint column of its first one.
  Searched problem;  ///< What its best responses search.
  /// A unit of each primal column costs this, plus the interactions. Their first factor is such a column, and
  /// their second a joint one.
  std::vector<double> cost;
  std::vector<Product> interactions;
  std::vector<Term> spending;  ///< Its whole cost, over the joint columns.
  /// The joint pairs of its binary variables that change nothing but its linear cost and `limits`.
  std::vector<int> switches;
  std::vector<Constraint> limits;  ///< Inequalities, over the joint columns.
};

struct Problem : Searched {
  std::vector<Rival> rivals;  ///< If it is the search of a pure equilibrium among all strategies.
  /// What each of the duality rows follows from. Only the master needs them.
  std::vector<Identity> dualities;
  /// If it is the search of a pure equilibrium of a game with commons. Its variables are the first columns.
  Commons commons = {};
  std::vector<Product> curved_cost = {};  ///< Products that this search adds to its cost.
  /// If it is a question about some hours of a policy game. The problem then has nothing else.
  std::shared_ptr<const Dispatch> dispatch = nullptr;
};

}  // namespace nasp
