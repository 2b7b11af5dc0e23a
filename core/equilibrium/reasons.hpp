#pragma once

#include "core/base/stop.hpp"
#include "core/equilibrium/options.hpp"
#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"

namespace nasp {

/// A proof in plain words.
std::string reason_of(const Game& game, const Proof& proof);

/// "a, b and c", cut short after a few names.
std::string listed(const std::vector<std::string>& names);

/// The status and the reason of a solve that was stopped.
Result result_of(const Stopped& stop, const SolveOptions& options);

}  // namespace nasp
