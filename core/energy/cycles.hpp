#pragma once

#include <array>

#include "core/base/linear.hpp"

namespace nasp {

/// A basis of short cycles of a graph. Each lists its edges, with 1 for one that it follows from the first
/// node to the second, and otherwise -1. No edge of a cycle has a far greater impedance than its first,
/// which is in no earlier one. So the cycles' equations are well apart.
std::vector<std::vector<Term>> short_cycles(int nodes, std::span<const std::array<int, 2>> edges,
                                            std::span<const double> impedances);

}  // namespace nasp
