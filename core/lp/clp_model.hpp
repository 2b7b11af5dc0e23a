#pragma once

#include <memory>

#include "core/lp/answer.hpp"

class ClpSimplex;

namespace nasp {

/// Clp's form of a bound, which is finite.
double clp_bound(double bound);

/// A silent, unscaled Clp model that gives up soon after `stop` is due.
std::unique_ptr<ClpSimplex> make_clp(const Polyhedron& matrix, const Bounds& bounds,
                                     std::span<const double> cost, const Stop* stop);

}  // namespace nasp
