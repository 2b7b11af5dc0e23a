#pragma once

#include "core/select/refinement.hpp"

// A player's position is what it brings to the markets. A regulator of many producers has a vast number of
// tied best responses, but only a few ranges of positions among them. So a pure equilibrium is sought by
// branching on positions, without a list of those responses.

namespace nasp {

/// A pure equilibrium of a price-coupled game at the prices of the equilibrium `first`, or the proof that
/// there is none. Nothing is returned if the search does not apply, runs long, or meets a near tie.
std::optional<Finding> pure_by_positions(Run& run, const Mixture& first, const SubgameSolver& solve_subgame);

}  // namespace nasp
