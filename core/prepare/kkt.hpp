#pragma once

#include "core/model/game.hpp"
#include "core/model/system.hpp"

namespace nasp {

/// The constraints and the KKT conditions as they are written, with no sums, digits or scaling.
KktSystem plain_system(const Player& player);

/// With `pool`, non-negative variables of the leader that enter all constraints and products alike share one
/// column, as imports from different countries do. A best response needs only the cheapest of them.
KktSystem kkt_system(const Player& player, bool pool);

/// Rays of every polyhedron that raise two opposite columns together, such as importing to re-export.
std::vector<std::vector<double>> cancelling_rays(const KktSystem& system);

}  // namespace nasp
