#pragma once

#include "core/rules/convex_relaxation.hpp"

namespace nasp {

/// Splits the range of a concave column, unless the tangents at its ends close the node. It waits while the
/// point beats the cutoff, as no narrower range would get rid of that, and so has a second turn after
/// Descent.
class Squares : public Rule {
 public:
  explicit Squares(ConvexRelaxation& relaxation) : relaxation_(relaxation) {}

  Verdict enforce(Visit& visit) override;

 private:
  ConvexRelaxation& relaxation_;
};

}  // namespace nasp
