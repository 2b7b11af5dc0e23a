#pragma once

#include <cstdint>

#include "core/model/game.hpp"

namespace nasp {

/// What a firm chooses for each of its plants.
enum class Bids : std::uint8_t {
  intercept,  ///< The price at which its offer starts. The offer rises as its true marginal cost does.
  grid,       ///< The same, as a whole number of steps.
  quantity,   ///< Its output.
  flat,       ///< One price for all its output. Costs are linear and demand has steps, so dispatch is an LP.
};

struct PoolShape {
  int firms = 3;
  int buses = 6;
  int plants = 1;  ///< Of each firm.
  Bids bids = Bids::intercept;
};

/// Firms that sell at the nodal prices of one operator, their common follower, who dispatches a DC network.
/// Every choice of theirs has a dispatch. The game is the same for the same seed on every platform, and all
/// kinds of bids have the same network and plants.
Game pool_game(const PoolShape& shape, std::uint64_t seed);

}  // namespace nasp
