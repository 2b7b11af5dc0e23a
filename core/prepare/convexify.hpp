#pragma once

#include "core/model/problem.hpp"
#include "core/prepare/kkt.hpp"

namespace nasp {

/// Rewrites a player's products so that they are concave in as few directions as it can find, and adds a
/// column for each of those to `lp`, which has the columns of the system.
///
/// Each follower's optimality conditions imply that its primal and dual objectives are equal. Multiples of
/// such identities cancel products like toll * flow and tax * output.
Quadratic convexify(const Player& player, const KktSystem& system, Polyhedron& lp);

}  // namespace nasp
