#pragma once

#include "core/energy/network.hpp"
#include "io/text/field.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Whether a file of this name in a PyPSA folder bears on the market. Results, for example, do not.
bool is_network_file(std::string_view name);

/// Reads an object that holds the text of each file under its name. Inactive components are left out.
Network read_network(const Field& files, Warnings& warnings);

}  // namespace nasp
