#pragma once

#include "core/hull/block.hpp"
#include "core/search/oracle.hpp"

namespace nasp {

/// The cheapest points of a leaf: one of them, and the block of them all.
struct OptimalSet {
  std::vector<double> point;
  Block block;
};

/// For the leaves that a query has listed, without those that add nothing to others.
std::vector<OptimalSet> optimal_sets(const Oracle& oracle, const Query& query,
                                     const std::vector<Leaf>& leaves);

}  // namespace nasp
