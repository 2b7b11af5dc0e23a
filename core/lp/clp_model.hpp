#pragma once

#include <memory>

#include "core/lp/simplex.hpp"

namespace nasp {

/// Clp's form of a bound, which is finite.
double clp_bound(double bound);

/// A silent, unscaled Clp model that gives up soon after `stop` is due.
std::unique_ptr<ClpSimplex> make_clp(const Polyhedron& matrix, const Bounds& bounds,
                                     std::span<const double> cost, const Stop* stop);

/// Sets a model up for many short solves in a row.
void tune_for_searches(ClpSimplex& clp);

}  // namespace nasp
