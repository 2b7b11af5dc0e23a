#pragma once

#include <string>
#include <vector>

namespace nasp {

/// Rows of cells; the first is the header.
using Cells = std::vector<std::vector<std::string>>;

/// The rows in aligned columns: the first to the left, the others to the right.
std::string aligned(const Cells& rows, std::size_t indent);

}  // namespace nasp
