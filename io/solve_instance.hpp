#pragma once

#include "core/equilibrium/solve.hpp"
#include "io/formats/instance.hpp"
#include "io/record.hpp"

namespace nasp {

/// The solver's options, with the criterion read against this instance. Throws InputError for an option that
/// does not fit it.
SolveOptions options_for(const Instance& instance, const RunOptions& options);

/// Builds the game of a document under the record's scenario, which for a large market takes long. If a limit
/// or an interruption comes first, it returns nothing, and the record has that result. Throws InputError.
std::optional<Instance> set_up(const Json& document, const SolveOptions& options,
                               const Environment& environment, Record& record);

/// Solves what set_up() has built, and fills in the record's result, outcomes, warnings and, if wanted,
/// hulls and ranges. Throws InputError if the options do not apply to the instance.
void solve_instance(const Instance& instance, const RunOptions& options, Environment environment,
                    Record& record);

}  // namespace nasp
