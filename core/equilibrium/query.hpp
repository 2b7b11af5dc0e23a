#pragma once

#include "core/equilibrium/journal.hpp"

namespace nasp {

/// Asks about the strategies of a player that cost less than `cutoff`.
struct Query {
  int player = 0;
  std::vector<double> cost;  ///< Of its primal columns.
  double cutoff = infinity;
  /// For progress reports: the player's objective is this constant plus the cost, negated if it maximizes.
  double constant = 0;
  /// The checker follows the search for as long as the best strategy found costs more than this.
  double checked_above = infinity;
  std::vector<Constraint> rows = {};  ///< Over the primal columns. Only strategies that keep them count.
  /// Values of the player's link at which its best strategy is wanted too, if that beats the cutoff.
  std::vector<double> links = {};
};

/// No strategy of a player costs less than `least` at these column costs.
struct KnownBound {
  std::vector<double> cost;
  double least = -infinity;
  Ledger ledger;  ///< Of the search that has shown it.
};

/// Once the search is finished, `least` is the cost of the best solution, or else the cutoff.
struct Response : KnownBound {
  std::vector<Solution> solutions;  ///< Improving ones, the best last, over the primal columns.
};

/// A row over the primal columns of a player.
struct Cut {
  int player = 0;
  Constraint row;
};

}  // namespace nasp
