#pragma once

#include "io/store/run_store.hpp"
#include "mpi/commands/commands.hpp"

// What the settings of solve and sweep mean for a run.

namespace nasp {

RunHeader header_for(const char* command, const RunSettings& settings);

IfExists if_exists(const RunSettings& settings);

/// Whether a signal has come, or the wall time is over.
bool must_stop(const RunSettings& settings);

}  // namespace nasp
