#pragma once

#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"

// The points of the mixed strategies of all leaders.

namespace nasp {

using Strategies = std::vector<Strategy>;

std::size_t points_of(const Strategies& strategies);
double combinations_of(const Strategies& strategies);

/// Without the points that have no probability.
Strategies supports_of(Strategies strategies);

/// The largest difference in a variable. It is infinite unless the points agree on whole numbers and on the
/// followers' choices, as their mean is a strategy only then.
double gap_between(std::span<const Variable> variables, const SupportPoint& a, const SupportPoint& b);

/// Adds a point to a weighted mean.
void absorb(const SupportPoint& point, SupportPoint& mean);

/// The strategy with each cluster of points at its mean. A cluster is linked by gaps of at most `reach`.
Strategy clustered(std::span<const Variable> variables, Strategy points, double reach);

}  // namespace nasp
