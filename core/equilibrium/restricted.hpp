#pragma once

#include "core/equilibrium/run.hpp"

namespace nasp {

/// Balas's block for each piece.
std::vector<Block> balas_blocks(const Run& run, const std::vector<Piece>& pieces);

/// Blocks in which polyhedra are written as their vertices and rays where those are few, without the ones
/// that no equilibrium needs. That makes far smaller LCPs than Balas's blocks do.
///
/// If `grouped`, each polyhedron stays one block. Otherwise each vertex and ray is a block of its own.
std::vector<Block> generated_blocks(Run& run, const std::vector<Piece>& pieces, const Criterion* criterion,
                                    bool grouped);

/// All players' polyhedra that are not faces of others. `counts` receives their numbers before pruning.
std::vector<Piece> complete_hulls(Run& run, std::vector<std::int64_t>& counts);

/// Any solution of the LCP, by branching or, under Restricted::mip, by Cbc first.
std::optional<Mixture> solve_lcp(Run& run, const GameLcp& lcp);

/// Solves `game` over the pieces of `approximation` by the run's back end, and updates its warm start.
/// Only a proof of arbitrage holds beyond these pieces.
Finding solve_restricted(Run& run, const Game& game, Approximation& approximation);

}  // namespace nasp
