#include "io/formats/common_followers.hpp"

#include "core/prepare/residues.hpp"

namespace nasp {

std::vector<int> CommonFollower::variables_and_prices() const {
  std::vector<int> places = follower->variables;
  if (auctioneer != nullptr)
    places.insert(places.end(), auctioneer->variables.begin(), auctioneer->variables.end());
  return places;
}

std::vector<CommonFollower> common_followers(const Game& game) {
  const Player& whole = game.commons.whole;
  std::vector<CommonFollower> found;
  std::size_t payer = 0;
  for (const Follower& follower : std::span(whole.followers).subspan(game.commons.own_followers)) {
    // Only an auctioneer has variables that are named after another follower.
    if (!sets_prices(follower) || follower.variables.empty() ||
        whole.variables[follower.variables[0]].name.starts_with(follower.name + ".")) {
      found.push_back({&follower});
      continue;
    }
    while (follower.name != "prices of " + found.at(payer).follower->name) ++payer;
    found[payer].auctioneer = &follower;
  }
  return found;
}

}  // namespace nasp
