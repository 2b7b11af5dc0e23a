#pragma once

#include "core/hull/block.hpp"
#include "core/lp/answer.hpp"

namespace nasp {

/// What matters about a player's strategy.
struct Relevance {
  std::vector<bool> coupled;               ///< The primal columns that meet another player or a market.
  std::vector<std::vector<double>> costs;  ///< Functions of the primal columns, each the better the lower.
};

/// Which points and rays to keep. A point goes if a mixture of other points has the same coupled columns and
/// no higher costs, and a ray if it is there twice.
std::vector<bool> essential_columns(std::span<const BlockColumn> columns, const Relevance& relevance,
                                    Context context);

}  // namespace nasp
