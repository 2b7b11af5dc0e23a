#include "core/restricted/coupling.hpp"

#include <map>

namespace nasp {
namespace {

/// units[market] = ratio * weights[player]
struct Link {
  int player = 0;
  int market = 0;
  double ratio = 0;
};

bool agree(double a, double b) { return std::abs(a - b) <= tol::recomputed * std::abs(a); }

/// One link for each price term, unless the price terms and the markets' terms differ.
std::optional<std::vector<Link>> links_of(const Game& game) {
  std::map<std::pair<int, Symbol>, double> cleared;
  for (int m = 0; m < length(game.markets); ++m) {
    for (const auto& [symbol, coefficient] : game.markets[m].excess) {
      if (!symbol.is_one()) cleared[{m, symbol}] = coefficient;
    }
  }
  std::vector<Link> links;
  for (int i = 0; i < length(game.players); ++i) {
    for (const Interaction& term : game.players[i].interactions) {
      const auto quantity = cleared.find({term.other.index, {i, term.own}});
      if (quantity == cleared.end()) return std::nullopt;
      links.push_back({i, term.other.index, -term.coefficient / quantity->second});
    }
  }
  if (links.size() != cleared.size()) return std::nullopt;
  return links;
}

}  // namespace

bool has_direct_interactions(const Game& game) {
  return std::any_of(game.players.begin(), game.players.end(), [](const Player& player) {
    return std::any_of(player.interactions.begin(), player.interactions.end(),
                       [](const Interaction& term) { return !term.other.is_price(); });
  });
}

std::optional<Coupling> price_coupling(const Game& game) {
  if (has_direct_interactions(game)) return std::nullopt;
  const auto links = links_of(game);
  if (!links) return std::nullopt;
  std::vector<std::vector<Link>> of_player(game.players.size());
  std::vector<std::vector<Link>> of_market(game.markets.size());
  for (const Link& link : *links) {
    of_player[link.player].push_back(link);
    of_market[link.market].push_back(link);
  }
  Coupling coupling{std::vector<double>(game.players.size()), std::vector<double>(game.markets.size())};
  for (int root = 0; root < length(game.players); ++root) {
    if (coupling.weights[root] != 0) continue;
    coupling.weights[root] = Coupling::typical_cost / power_of_two(cost_scale(game.players[root]));
    for (std::vector<int> pending{root}; !pending.empty();) {
      const int player = pending.back();
      pending.pop_back();
      for (const Link& link : of_player[player]) {
        if (coupling.units[link.market] != 0) continue;
        coupling.units[link.market] = link.ratio * coupling.weights[player];
        for (const Link& peer : of_market[link.market]) {
          if (coupling.weights[peer.player] != 0) continue;
          coupling.weights[peer.player] = coupling.units[link.market] / peer.ratio;
          pending.push_back(peer.player);
        }
      }
    }
  }
  for (const Link& link : *links) {
    const double unit = coupling.units[link.market];
    if (coupling.weights[link.player] < 0 || !agree(unit, link.ratio * coupling.weights[link.player]))
      return std::nullopt;
    if (unit < 0 && !game.markets[link.market].equality) return std::nullopt;
  }
  std::replace(coupling.units.begin(), coupling.units.end(), 0.0, 1.0);
  return coupling;
}

}  // namespace nasp
