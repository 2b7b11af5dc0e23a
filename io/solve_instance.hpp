#pragma once

#include "core/equilibrium/solve.hpp"
#include "io/formats/instance.hpp"
#include "io/record.hpp"

namespace nasp {

/// The solver's options, with the criterion read against this instance. Throws InputError.
SolveOptions options_for(const Instance& instance, const RunOptions& options);

/// Solves an instance, and fills in the record's result, outcomes, warnings and, if wanted, hulls.
/// Throws InputError if the options do not apply to the instance.
void solve_instance(const Instance& instance, const RunOptions& options, Environment environment,
                    Record& record);

}  // namespace nasp
