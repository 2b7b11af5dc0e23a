#pragma once

#include "core/certify/strategies.hpp"
#include "core/search/oracle.hpp"

// The checks that stand between the search and the user. They read the game and the answer alone.

namespace nasp {

/// Checks that the support points are pure strategies, that the markets clear, and by a fresh best response
/// that no relative gain is above the tolerance. `regrets` receives one a player.
Certificate certify_equilibrium(const Game& game, const Play& play, double tolerance, Oracle& oracle,
                                std::vector<double>& regrets);

/// Checks a proof of an infeasible player or of an imbalance by fresh searches. Other proofs have no short
/// witness, and nothing is returned for them.
std::optional<Certificate> certify_proof(const Game& game, const Proof& proof, Oracle& oracle);

/// For each player and variable, minus what a unit of it adds to weights . (excess supply).
Profile imbalance_costs(const Game& game, std::span<const double> weights);

/// How far the market is from clearing.
double clearing_error(const Market& market, double price, const Profile& profile);

}  // namespace nasp
