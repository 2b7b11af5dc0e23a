#pragma once

#include "core/rules/planes.hpp"

namespace nasp {

/// Holds one side of a pair at 0. A column at one of its bounds is away from the other, which settles the
/// neighbouring pair of that other bound too.
void settle(const Lpcc& problem, int pair, std::uint8_t side, Encoding& encoding);

/// What the kinks tell of a node.
struct Consequences {
  /// Column bounds that keep an optimum of the node.
  std::vector<Interval> bounds;
  /// The settled pairs from which those bounds follow.
  std::vector<int> reasons;
  /// For each pair, the share of its cell that lies on the smaller side of its kink, as measured across it.
  /// It is 1/2 for other pairs.
  std::vector<double> balance;
};

/// A node's settled pairs leave a cell of each plane. This settles every pair whose kink misses that cell,
/// and bounds both sides of the others.
void propagate(const Lpcc& problem, const std::vector<Plane>& planes, Encoding& encoding,
               Consequences& consequences);

}  // namespace nasp
