#pragma once

#include "core/prepare/kkt.hpp"
#include "core/tree/tree.hpp"

namespace nasp {

/// The polyhedra that a hull needs, in the order given: those that are not faces of another in the
/// player's own variables.
std::vector<Encoding> without_faces(const KktSystem& system, const std::vector<Leaf>& leaves,
                                    Context context);

}  // namespace nasp
