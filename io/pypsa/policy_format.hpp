#pragma once

#include "core/energy/network.hpp"
#include "io/text/json.hpp"
#include "io/text/text_file.hpp"

// The policy file, `nasp-policy`; see docs/pypsa.md.

namespace nasp {

inline constexpr std::string_view policy_format = "nasp-policy";
/// The policy file for which a folder stands.
inline constexpr std::string_view policy_file_name = "policy.json";

struct PolicyFile {
  Network network;
  NetworkPolicy policy;
};

bool is_policy(const Json& document);

/// If the text is that of a policy file at `path` which names a folder, the folder's files take the place of
/// that name. Any other text comes back as it is.
std::string with_network_inside(std::string text, const std::string& path, Warnings& warnings);

/// Reads a policy file that holds its network. Its values are checked by policy_game().
PolicyFile read_policy(const Json& document, Warnings& warnings);

}  // namespace nasp
