#include "core/model/prices.hpp"

#include <map>

namespace nasp {

void add_auctioneers(std::span<const PricedConstraint> constraints, Player& player) {
  std::map<int, Follower> auctioneers;
  for (const auto& [follower, price, constraint] : constraints) {
    Follower& payer = player.followers[follower];
    Follower& auctioneer = auctioneers[follower];
    auctioneer.variables.push_back(price);
    if (constraint.constant != 0) auctioneer.linear.push_back({price, constraint.constant});
    for (const auto& [v, coefficient] : constraint.terms) {
      const Product product{std::min(v, price), std::max(v, price), coefficient};
      auctioneer.products.push_back(product);
      if (payer.position(v) >= 0) payer.products.push_back({product.first, product.second, -coefficient});
    }
  }
  for (auto& [follower, auctioneer] : auctioneers) {
    auctioneer.name = "prices of " + player.followers[follower].name;
    std::sort(auctioneer.variables.begin(), auctioneer.variables.end());
    for (const int price : auctioneer.variables) player.variables[price].follower = length(player.followers);
    player.followers.push_back(std::move(auctioneer));
  }
}

}  // namespace nasp
