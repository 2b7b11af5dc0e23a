#pragma once

#include "core/rules/pairs.hpp"
#include "core/rules/planes.hpp"

namespace nasp {

/// Steps in where `pairs` would branch on a kink, and takes the one in the middle of those that the solution
/// violates in the same way.
///
/// Variables without curvature that have the same costs have the same kink, and are free on it. Settling one
/// says nothing of the others, so they go together: their multipliers are 0, or all are at their bounds.
class Bisection : public Rule {
 public:
  /// The arguments must outlive this.
  Bisection(const Lpcc& problem, std::span<const Plane> planes, const Pairs& pairs);

  Verdict enforce(Visit& visit) override;

 private:
  [[nodiscard]] const Kink& middle_kink(int pair, const Visit& visit) const;

  const Lpcc& problem_;
  const Pairs& pairs_;
  std::vector<const Plane*> plane_of_;  ///< For each pair that is a kink. Empty if none is.
};

}  // namespace nasp
