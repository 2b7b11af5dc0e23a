#include "core/restricted/polymatrix.hpp"

#include "core/base/stop.hpp"

namespace nasp {

std::vector<double> Polymatrix::costs(std::span<const double> weights) const {
  std::vector<double> costs = alone;
  for (int b = 0; b < size(); ++b) {
    if (weights[b] != 0) add_scaled(costs, weights[b], effect(b));
  }
  return costs;
}

std::vector<int> Polymatrix::cheapest(std::span<const double> costs) const {
  std::vector<int> points(players, -1);
  for (int a = 0; a < size(); ++a) {
    int& best = points[owners[a]];
    if (best < 0 || costs[a] < costs[best]) best = a;
  }
  return points;
}

std::optional<std::vector<double>> Polymatrix::checked(std::span<const double> weights) const {
  for (const double noise : {tol::cancellation, 0.0}) {
    std::vector<double> kept;
    for (const double weight : weights) kept.push_back(weight > noise ? weight : 0);
    std::vector<double> totals(players);
    for (int a = 0; a < size(); ++a) totals[owners[a]] += kept[a];
    const std::vector<double> paid = costs(kept);
    const std::vector<int> best = cheapest(paid);
    bool holds = true;
    for (int a = 0; a < size() && holds; ++a) {
      const int i = owners[a];
      holds = std::abs(totals[i] - 1) <= tol::data && (kept[a] == 0 || paid[a] - paid[best[i]] <= tol::data);
    }
    if (holds) return kept;
  }
  return std::nullopt;
}

std::optional<Payoffs> payoffs_of(const Game& game, const std::vector<Block>& blocks) {
  constexpr int most_columns = 2500;
  Payoffs payoffs;
  payoffs.players = length(game.players);
  payoffs.is_polymatrix = game.markets.empty();
  for (const Block& block : blocks) {
    if (!block.is_generated()) return std::nullopt;
    for (const BlockColumn& column : block.columns) {
      payoffs.owners.push_back(block.player);
      payoffs.columns.push_back(&column);
      payoffs.alone.push_back(dot(column.image, game.players[block.player].cost).beyond(tol::data));
      payoffs.is_polymatrix = payoffs.is_polymatrix && column.weight == 1;
    }
  }
  if (payoffs.size() > most_columns) return std::nullopt;
  std::vector<int> first_places{0};
  // For each player, the products of a place among all players' variables and one of its own.
  std::vector<std::vector<Product>> influences(game.players.size());
  for (const Player& player : game.players) {
    for (const auto& [own, other, coefficient] : player.interactions) {
      if (other.owner >= 0)
        influences[other.owner].push_back({first_places.back() + own, other.index, coefficient});
    }
    first_places.push_back(first_places.back() + length(player.variables));
  }
  payoffs.effects.reserve(payoffs.owners.size() * payoffs.owners.size());
  for (int b = 0; b < payoffs.size(); ++b) {
    Stop::poll();
    std::vector<double> move(game.players[payoffs.owners[b]].variables.size());
    for (const Term& term : payoffs.columns[b]->image) move[term.index] = term.coefficient;
    std::vector<Sum> effects(first_places.back());
    for (const auto& [place, other, coefficient] : influences[payoffs.owners[b]])
      effects[place].add(coefficient * move[other]);
    for (int a = 0; a < payoffs.size(); ++a) {
      Sum cost;
      for (const Term& term : payoffs.columns[a]->image) {
        const Sum& effect = effects[first_places[payoffs.owners[a]] + term.index];
        cost.value += term.coefficient * effect.value;
        cost.size += std::abs(term.coefficient) * effect.size;
      }
      payoffs.effects.push_back(cost.beyond(tol::data));
    }
  }
  return payoffs;
}

}  // namespace nasp
