#pragma once

#include "core/model/game.hpp"

// Whether a point is a pure strategy, from the player's own description and not from its KKT system.
// Errors are relative to 1 + the size of the terms compared.

namespace nasp {

/// The largest violation of a bound or constraint of the leader or a follower.
double constraint_error(const Player& player, std::span<const double> x);

/// The largest distance of a follower's gradient from the cone of its constraints that are tight to within
/// `tolerance`. It is 0 exactly when every follower is optimal.
double follower_error(const Player& player, std::span<const double> x, double tolerance);

inline bool is_strategy(const Player& player, std::span<const double> x, double tolerance) {
  return constraint_error(player, x) <= tolerance && follower_error(player, x, tolerance) <= tolerance;
}

}  // namespace nasp
