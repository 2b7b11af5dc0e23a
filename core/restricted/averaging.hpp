#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// The clearing LP reaches a point inside a polyhedron by mixing others around it, in each block of a
/// decomposed player. Where their average is a strategy that costs no more, all points at that value of the
/// link get it.
Mixture averaged(const Run& run, Mixture mixture);

}  // namespace nasp
