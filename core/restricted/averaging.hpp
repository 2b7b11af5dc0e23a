#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// A start for polishing with few points. The clearing LP reaches a strategy of a block by mixing others
/// around it. Where one lies near their mean, all points at that value of the link get it. The markets then
/// only nearly clear.
Mixture averaged(const Run& run, Mixture mixture);

}  // namespace nasp
