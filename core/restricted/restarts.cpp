#include "core/restricted/restarts.hpp"

#include <utility>

#include "core/base/random.hpp"
#include "core/restricted/tracing.hpp"

namespace nasp {
namespace {

/// The mean costs while all players, again and again, move a little towards their best responses. That seldom
/// comes to rest, but it circles where equilibria are, and settles most players' choices.
std::vector<double> damped_play(const Polymatrix& game, std::vector<double> costs, Context context) {
  constexpr int steps = 400;
  constexpr double pace = 0.05;
  std::vector<int> responses(game.players, -1);
  std::vector<double> target = game.alone;
  std::vector<double> mean(costs.size());
  for (int step = 0; step < steps; ++step) {
    context.check();
    for (const int a : game.cheapest(costs)) {
      const int before = std::exchange(responses[game.owners[a]], a);
      if (a == before) continue;
      add_scaled(target, 1, game.effect(a));
      if (before >= 0) add_scaled(target, -1, game.effect(before));
    }
    for (int a = 0; a < game.size(); ++a) costs[a] += pace * (target[a] - costs[a]);
    add_scaled(mean, 1.0 / steps, costs);
  }
  return mean;
}

}  // namespace

std::optional<std::vector<double>> trace_with_restarts(const Polymatrix& game, std::vector<double> prior,
                                                       std::uint64_t seed, Context context) {
  if (std::ranges::count(game.cheapest(prior), -1) > 0) return std::nullopt;
  Random random(seed);
  for (std::int64_t path = 0; path < 4 + game.size(); ++path) {
    // Noise makes the cover generic, and the allowance grows for games that have no short path.
    for (double& cost : prior) cost += 1e-3 * random.unit();
    const auto end = trace(game, prior, (500 + 4 * game.size()) * (16 + path) / 16, context);
    if (end && !end->arrived) {
      prior = damped_play(game, game.costs(end->weights), context);
      continue;
    }
    if (auto weights = end ? game.checked(end->weights) : std::nullopt) return weights;
    // Rounding has spoilt this path, and might spoil those near it.
    for (double& cost : prior) cost = random.unit();
  }
  return std::nullopt;
}

}  // namespace nasp
