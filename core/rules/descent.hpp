#pragma once

#include "core/rules/convex_relaxation.hpp"

namespace nasp {

/// Takes a point that is a strategy down to a stationary one of its polyhedron, and keeps that if it is the
/// best so far. It ends the node if the relaxation is exact at the point.
struct Descent : QuadraticRule {
  using QuadraticRule::QuadraticRule;
  Verdict enforce(Visit& visit) override;
};

}  // namespace nasp
