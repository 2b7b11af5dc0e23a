#pragma once

#include "core/model/program.hpp"

namespace nasp {

/// For each of these basic columns, the multipliers of the rows whose sum has the coefficient -1 for it and
/// holds no other basic column. They are not checked, and there are none for a large LP.
std::vector<std::vector<Term>> basis_rows(const Polyhedron& matrix, const Basis& basis,
                                          std::span<const int> columns);

}  // namespace nasp
