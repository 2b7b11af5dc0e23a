#pragma once

#include "core/solver/deviations.hpp"

namespace nasp {

// The hull of a quadratic player is no union of polyhedra, and its points are never all. So a restricted game
// without an equilibrium proves nothing, and a loop over such hulls need not end.

/// The proof that the pieces cannot clear the markets, if that is so. The game need not be price-coupled.
std::optional<Finding> imbalance_of(Run& run, const std::vector<Piece>& pieces);

/// A player who gains along one of the rays, whatever strategies the others play and whatever the prices.
std::optional<int> always_unbounded(Run& run, const std::vector<Piece>& pieces);

/// The best responses to a random profile, which lies farther out with each call. Throws Stopped in the end.
std::vector<Response> explore(Run& run, Approximation& hulls);

/// Throws Stopped if the restricted equilibrium has run away, or the loop has had all its rounds.
void stop_if_diverging(const Run& run, const Finding& restricted);

/// For a solve that has failed: throws Stopped if the responses had gone far enough out to explain that.
void stop_if_run_away(const Game& game, const std::vector<Piece>& pieces);

}  // namespace nasp
