#pragma once

#include "io/pypsa/policy_format.hpp"
#include "partition/scenario.hpp"

namespace nasp {

/// Makes a scenario's changes; docs/pypsa.md lists the keys. Throws InputError for one that does not fit.
void change_policy(PolicyFile& file, const Scenario& scenario);

}  // namespace nasp
