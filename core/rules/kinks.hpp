#pragma once

#include "core/rules/planes.hpp"
#include "core/tree/tree.hpp"

namespace nasp {

/// A node's settled pairs leave a cell of each plane. This settles every pair whose kink misses that cell,
/// and bounds both sides of the others.
class Kinks : public Rule {
 public:
  Kinks(const Lpcc& problem, std::vector<Plane> planes, check::Checker* checker);

  Verdict propagate(Visit& visit) override;
  /// Whether most pairs are kinks. Bounds are then tight enough to be worth a jump across the tree.
  [[nodiscard]] bool prevail() const { return 2 * kinks_ > problem_.pairs.size(); }

 private:
  void narrow(const Plane& plane, const Cell& cell, const Kink& kink, Visit& visit) const;

  const Lpcc& problem_;
  std::vector<Plane> planes_;
  std::size_t kinks_ = 0;
};

}  // namespace nasp
