#pragma once

#include "core/model/game.hpp"

namespace nasp {

/// A common follower as it was written, before an auctioneer took over its prices.
struct CommonFollower {
  const Follower* follower = nullptr;
  const Follower* auctioneer = nullptr;  ///< Null if it has no prices.

  /// Their places in Commons::whole.
  [[nodiscard]] std::vector<int> variables_and_prices() const;
  /// The name of one of its variables or prices, without its own.
  [[nodiscard]] std::string bare_name(const Variable& variable) const {
    return variable.name.substr(follower->name.size() + 1);
  }
};

/// They point into the game.
std::vector<CommonFollower> common_followers(const Game& game);

}  // namespace nasp
