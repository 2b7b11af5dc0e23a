#pragma once

#include "core/prepare/kkt.hpp"

namespace nasp {

/// The quadratic part of a player's cost, as its searches see it.
struct Quadratic {
  int column =
      -1;  ///< The one that stands for the products, whose cost is their weight; -1 if there are none.
  std::vector<Product> products;
  /// Other products and linear terms, whose sum is the same wherever the pairs hold.
  std::vector<Product> rewritten;
  std::vector<Term> linear;
  /// The rewritten products are convex once each coefficient * column^2 of these is added.
  std::vector<Term> concave;
};

/// Rewrites a player's products so that they are concave in as few directions as it can find, and adds a
/// column for each of those to `lp`, which has the columns of the system.
///
/// Each follower's optimality conditions imply that its primal and dual objectives are equal. Multiples of
/// such identities cancel products like toll * flow and tax * output.
Quadratic convexify(const Player& player, const KktSystem& system, Polyhedron& lp);

}  // namespace nasp
