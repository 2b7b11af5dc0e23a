#pragma once

#include "core/model/problem.hpp"
#include "core/prepare/kkt.hpp"

namespace nasp {

/// Products in which the first factor may be the number 1.
using Polynomial = std::vector<Product>;
inline constexpr int one = -1;

/// A polynomial, and the identity that it is or that was added to it.
struct Derived {
  Polynomial terms;
  Identity identity;
  int constraints = 0;  ///< Those of the follower that have a part in it.
};

/// For each part of a follower that shares no constraint with the rest: its variables times their slopes,
/// less what its multipliers make of that. Each is 0 where the pairs hold, as primal and dual objectives are
/// equal.
std::vector<Derived> identities_of(const Player& player, const KktSystem& system,
                                   std::size_t least_constraints = 0);

/// Rewrites a player's products so that they are concave in as few directions as it can find, and adds a
/// column for each of those to `lp`, which has the columns of the system.
///
/// Multiples of the followers' identities cancel products like toll * flow and tax * output.
Quadratic convexify(const Player& player, const KktSystem& system, Polyhedron& lp);

}  // namespace nasp
