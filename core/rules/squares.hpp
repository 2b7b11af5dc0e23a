#pragma once

#include "core/rules/convex_relaxation.hpp"

namespace nasp {

/// Splits the range of a concave column, unless the tangents at its ends close the node. It waits while the
/// point beats the cutoff, as no narrower range would get rid of that, and so has a second turn after
/// Descent.
struct Squares : QuadraticRule {
  using QuadraticRule::QuadraticRule;
  Verdict enforce(Visit& visit) override;
};

}  // namespace nasp
