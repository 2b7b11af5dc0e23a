#pragma once

#include "core/prepare/convexify.hpp"

namespace nasp {

/// A player in a problem over the pure strategies of all players together, whose columns begin with those of
/// one KKT system after another.
struct Rival {
  int first = 0;  ///< The joint column of its first one.
  /// What its best responses search.
  Lpcc problem;
  Quadratic quadratic;
  /// A unit of each primal column costs this, plus the interactions. Their first factor is such a column, and
  /// their second a joint one.
  std::vector<double> cost;
  std::vector<Product> interactions;
  std::vector<Term> spending;  ///< Its whole cost, over the joint columns.
  /// The joint pairs of its binary variables that change nothing but its linear cost and `limits`.
  std::vector<int> switches;
  std::vector<Constraint> limits;  ///< Inequalities, over the joint columns.
};

}  // namespace nasp
