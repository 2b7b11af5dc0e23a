#pragma once

#include <optional>

#include "core/model/game.hpp"

namespace nasp {

/// As a difference of nearly equal numbers has.
inline bool has_few_bits(double value) { return static_cast<float>(value) == value; }

/// Whether a number is what rounding leaves of 0, as 0.3 - 0.1 - 0.2 is, beside others of this size.
inline bool is_residue(double value, double size = infinity) {
  if (value == 0 || std::abs(value) > tol::row) return false;
  return std::abs(value) < (has_few_bits(value) ? tol::cancellation * size
                                                : std::min(tol::cancellation, tol::recomputed * size));
}

/// Whether it is a follower that add_auctioneers() has made, whose gradient is the constraints with prices.
inline bool sets_prices(const Follower& follower) {
  return follower.constraints.empty() && follower.name.starts_with("prices of ");
}

/// The game with 0 for each residue among its bounds and constants, or nothing if it has none. The sizes come
/// from its other numbers, so a game in tiny units has none.
std::optional<Game> without_residues(const Game& game);

}  // namespace nasp
