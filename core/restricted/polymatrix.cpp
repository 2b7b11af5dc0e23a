#include "core/restricted/polymatrix.hpp"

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

}  // namespace nasp
