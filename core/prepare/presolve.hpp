#pragma once

#include "core/model/problem.hpp"
#include "core/prepare/kkt.hpp"

namespace nasp {

/// The player's KKT system as its best responses search it. It has the same columns, pairs and strategies,
/// but fewer multipliers for each strategy and a tighter relaxation.
///
/// A follower's inequality that its other constraints imply, within the bounds of the leader's variables,
/// needs no multiplier. With `duality`, each linear follower that sees few variables of its leader also gets
/// a row that its cost is no more than its dual objective can be.
Problem presolved(const Player& player, const KktSystem& system, bool duality);

}  // namespace nasp
