#pragma once

#include "core/contest/landscape.hpp"
#include "core/restricted/run.hpp"

// Policy games; see docs/policy.md. Strategies are in the game's own units here.

namespace nasp {

/// The result of such a game, certified or stopped. Throws Stopped if the stop comes before the search.
Result solve_policy(const Game& game, const SolveOptions& options, const Resources& resources,
                    SolveState& state);

/// The same as verify().
Certificate verify_policy(const Game& game, const Result& result, const SolveOptions& options,
                          const Resources& resources);

/// For the game's market with its generators pooled.
Surveyors surveyors_for(const Game& game, const Resources& resources);

/// Puts strategies and their regrets into a result.
void describe_policy(const Game& game, const Strategies& strategies, std::span<const double> regrets,
                     Result& result);

/// The strategies as an equilibrium, with the certificate that their audited landscapes make.
Result certify_policy(const Game& game, const Strategies& strategies, std::span<const Landscape> landscapes,
                      double tolerance);

/// Adds the objectives, and all of Result::policy. Throws NumericalError if a response fails its audit.
void add_figures(const Surveyors& surveyors, std::span<const Landscape> landscapes, Result& result);

/// Throws NumericalError unless an audit with these errors has passed.
void require_passed(const AuditErrors& errors);
/// The same, and the certificate gets them if they are larger than its own.
void note_errors(const AuditErrors& errors, Certificate& certificate);

PolicyOutcome outcome_in(const Dispatch& dispatch, std::span<const double> accounts);

/// Why these are no strategies of the game, or nothing if they are.
std::optional<std::string> misplay(const Game& game, std::span<const Strategy> strategies);

}  // namespace nasp
