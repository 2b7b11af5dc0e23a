#pragma once

#include "core/check/combination.hpp"
#include "core/model/game.hpp"

// Whether a point is a pure strategy, from the player's own description and not from its KKT system.
// Errors are shares of the terms compared, so they do not depend on units.

namespace nasp {

/// The largest violation of a bound or constraint of the leader or a follower, or the largest fraction in an
/// integer variable.
double constraint_error(const Player& player, std::span<const double> x);

/// The largest distance of a follower's gradient from the cone of its constraints that are tight to within
/// `tolerance`. It is 0 exactly when every follower is optimal. The adviser finds the multipliers.
double follower_error(const Player& player, std::span<const double> x, double tolerance,
                      const check::Adviser& advise);

/// Whether no bound or constraint ever stops a move in this direction.
bool is_recession(const Player& player, std::span<const double> direction, double tolerance);

}  // namespace nasp
