#pragma once

#include <map>

#include "io/pypsa/policy_format.hpp"

namespace nasp {

/// The text of each file of a PyPSA folder, by its name, with policy.json among them.
std::map<std::string, std::string> write_policy_folder(PolicyFile file);

/// One policy file that holds its network.
std::string write_policy(PolicyFile file);

}  // namespace nasp
