#pragma once

#include "core/model/game.hpp"

namespace nasp {

/// A constraint of a follower, and the variable of its player that is to be its multiplier.
struct PricedConstraint {
  int follower = 0;
  int price = 0;
  Constraint constraint;
};

/// Writes priced constraints in the terms that a game has. The follower pays the price instead of heeding the
/// constraint, and a new follower, an auctioneer, minimizes price * slack. Their KKT conditions together are
/// those of the follower under its constraint, so the solver needs to know nothing of prices.
void add_auctioneers(std::span<const PricedConstraint> constraints, Player& player);

}  // namespace nasp
