#pragma once

#include "core/equilibrium/solve.hpp"
#include "io/formats/instance.hpp"
#include "io/record.hpp"

namespace nasp {

/// Solves an instance, and fills in the record's result, outcomes, warnings and, if wanted, hulls.
/// Throws InputError if the options do not apply to the instance.
void solve_instance(const Instance& instance, const RunOptions& options, Environment environment,
                    Record& record);

}  // namespace nasp
