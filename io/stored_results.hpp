#pragma once

#include "io/store/run_reader.hpp"

namespace nasp {

/// Visits a run's results as they are shown. A run does not store the means of definitions, so they are
/// computed from its inputs and the means of the variables.
void for_each_result(RunReader& run, const std::function<void(const Record&)>& visit);

}  // namespace nasp
