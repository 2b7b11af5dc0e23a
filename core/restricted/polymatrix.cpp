#include "core/restricted/polymatrix.hpp"

namespace nasp {
namespace {

bool is_equilibrium(const Polymatrix& game, std::span<const double> weights) {
  constexpr double margin = tol::data;
  std::vector<double> totals(game.players);
  for (int a = 0; a < game.size(); ++a) totals[game.owners[a]] += weights[a];
  const std::vector<double> costs = game.costs(weights);
  const std::vector<int> best = game.cheapest(costs);
  for (int a = 0; a < game.size(); ++a) {
    const int i = game.owners[a];
    if (!(std::abs(totals[i] - 1) <= margin)) return false;
    if (weights[a] > 0 && !(costs[a] - costs[best[i]] <= margin)) return false;
  }
  return true;
}

}  // namespace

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
    if (is_equilibrium(*this, kept)) return kept;
  }
  return std::nullopt;
}

}  // namespace nasp
