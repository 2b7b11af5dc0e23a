#pragma once

#include <optional>

#include "core/check/follower_program.hpp"
#include "core/equilibrium/play.hpp"
#include "core/equilibrium/query.hpp"
#include "core/model/problem.hpp"
#include "core/model/system.hpp"

// The checks that stand between the search and the user.

namespace nasp {

/// What the checker asks of the search. It believes none of the answers.
struct Prover {
  const Game& game;  ///< The one that is searched, which may lack far limits.
  const std::vector<KktSystem>& systems;
  std::function<const Problem&(int player)> searched;
  std::function<std::vector<Response>(const std::vector<Query>&)> respond;
  check::Adviser advise;
  check::Minimizer minimize;
};

/// Checks that the support points are pure strategies, that the markets clear, and by best responses
/// that no relative gain is above the tolerance. `regrets` receives one a player.
Certificate certify_equilibrium(const Game& game, const Play& play, double tolerance, const Prover& prover,
                                std::vector<double>& regrets);

/// Checks a proof of an infeasible player or of an imbalance by best responses. Other proofs have no short
/// witness, and nothing is returned for them.
std::optional<Certificate> certify_proof(const Game& game, const Proof& proof, const Prover& prover);

/// Takes the independence from a certificate, and names the step that it trusts.
void distrust(Certificate& certificate, const std::string& step);

/// For each player and variable, minus what a unit of it adds to weights . (excess supply).
Profile imbalance_costs(const Game& game, std::span<const double> weights);

/// How far the market is from clearing.
double clearing_error(const Market& market, double price, const Profile& profile);

}  // namespace nasp
