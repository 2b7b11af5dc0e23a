#pragma once

#include "core/restricted/run.hpp"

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

/// A solution by Cbc of the LCP over the pieces' Balas blocks; see GameLcp.
std::optional<Mixture> solve_by_mip(Run& run, const Game& game, const std::vector<Piece>& pieces,
                                    double least_weight);

/// Any solution of the LCP. The search is complete: if it finds none, there is none.
std::optional<Mixture> solve_by_branching(Run& run, const GameLcp& lcp);

/// Solves `game` over the pieces of `approximation` by the plan's methods, and updates its warm start.
/// Only a proof of arbitrage holds beyond these pieces.
Finding solve_restricted(Run& run, const Game& game, Approximation& approximation);

}  // namespace nasp
