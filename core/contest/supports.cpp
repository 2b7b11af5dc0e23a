#include "core/contest/supports.hpp"

namespace nasp {

std::size_t points_of(const Strategies& strategies) {
  std::size_t count = 0;
  for (const Strategy& strategy : strategies) count += strategy.size();
  return count;
}

double combinations_of(const Strategies& strategies) {
  double count = 1;
  for (const Strategy& strategy : strategies) count *= length(strategy);
  return count;
}

Strategies supports_of(Strategies strategies) {
  for (Strategy& strategy : strategies)
    std::erase_if(strategy, [](const SupportPoint& point) { return point.probability == 0; });
  return strategies;
}

double gap_between(std::span<const Variable> variables, const SupportPoint& a, const SupportPoint& b) {
  double largest = 0;
  for (std::size_t v = 0; v < variables.size(); ++v) {
    const double gap = std::abs(a.values[v] - b.values[v]);
    if (gap > tol::noise && (variables[v].step != 0 || variables[v].follower != Variable::of_leader))
      return infinity;
    largest = std::max(largest, gap);
  }
  return largest;
}

void absorb(const SupportPoint& point, SupportPoint& mean) {
  mean.probability += point.probability;
  for (std::size_t v = 0; v < mean.values.size(); ++v)
    mean.values[v] += point.probability / mean.probability * (point.values[v] - mean.values[v]);
}

Strategy clustered(std::span<const Variable> variables, Strategy points, double reach) {
  std::ranges::sort(points, {}, &SupportPoint::values);
  Strategy means{points.front()};
  for (std::size_t k = 1; k < points.size(); ++k) {
    gap_between(variables, points[k - 1], points[k]) <= reach ? absorb(points[k], means.back())
                                                              : means.push_back(points[k]);
  }
  return means;
}

}  // namespace nasp
