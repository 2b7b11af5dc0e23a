#pragma once

#include "core/search/oracle.hpp"

namespace nasp {

struct Optimum {
  std::vector<double> values;  ///< Empty if there is no strategy.
  double cost = infinity;      ///< -infinity if it falls without end. The values then lie some way along.
};

/// For each player of a game in which they do not meet, its best strategy if that costs less than its cutoff.
std::vector<Optimum> optima_of(const Game& game, std::span<const double> cutoffs, const Resources& resources,
                               Journal& journal, double memory_limit);

}  // namespace nasp
