#pragma once

#include "core/solver/attempt.hpp"

namespace nasp {

/// verify() for a game without commons, once the result is known to have its shape and names. The searches
/// are kept in the journal. For an equilibrium, `regrets` receives one a player.
Certificate check_result(const Game& game, const Result& result, const SolveOptions& options,
                         const Resources& resources, Journal& journal, std::vector<double>& regrets);

}  // namespace nasp
