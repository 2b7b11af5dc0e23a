#pragma once

#include "core/equilibrium/options.hpp"
#include "core/restricted/plan.hpp"

// The one place where methods are chosen.

namespace nasp {

/// Throws InputError if the options do not apply to the game.
Plan plan_for(const Game& game, const SolveOptions& options);

/// The same for a game with commons, and for a policy game. Their methods are those of the plan's
/// `refinement`.
Plan plan_for_commons(const SolveOptions& options);
Plan plan_for_policy(const SolveOptions& options);

/// The plan of a second attempt, after an answer has failed its check.
Plan carefully(Plan plan, const SolveOptions& options);

/// The plan for the subgames of a price-coupled game.
Plan for_subgames(Plan plan);

enum class FarLimits : std::uint8_t { kept, dropped_first, dropped_last };

/// When to try `loose`, a game that has lost its leaders' far limits. See SolveState for `screens_sizes`.
FarLimits far_limits_for(const Game& loose, const SolveOptions& options, bool screens_sizes);

}  // namespace nasp
