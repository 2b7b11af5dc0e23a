#pragma once

#include "core/solver/attempt.hpp"

// Games whose leaders share followers or constraints; see docs/common.md.

namespace nasp {

/// The result of such a game, certified or stopped. Throws Stopped if the stop comes before the search.
Result solve_commons(const Game& game, const SolveOptions& options, const Resources& resources,
                     SolveState& state);

/// The same as verify().
Certificate verify_commons(const Game& game, const Result& result, const SolveOptions& options,
                           const Resources& resources);

/// Checks the strategies of a result by each leader's global best response. `regrets` receives one a player.
/// Those that the result states are checked too, unless they are NaN.
Certificate certify_commons(const Game& game, const Result& result, const SolveOptions& options,
                            const Resources& resources, Journal& journal, std::vector<double>& regrets);

/// Whether it has passed with no regret but rounding error. Any other result has an epsilon.
inline bool is_exact(const Certificate& certificate) {
  return certificate.passed && certificate.regret <= tol::solved;
}

/// Checks that no strategies keep all constraints together.
Certificate certify_infeasible(const Game& game, const SolveOptions& options, const Resources& resources,
                               Journal& journal);

}  // namespace nasp
