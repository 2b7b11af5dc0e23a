#include "core/search/optima.hpp"

#include "core/prepare/units.hpp"

namespace nasp {

std::vector<Optimum> optima_of(const Game& game, std::span<const double> cutoffs, const Resources& resources,
                               Journal& journal, double memory_limit) {
  const WorkingGame working(game);
  std::vector<KktSystem> systems;
  for (const Player& player : working.game().players) systems.push_back(kkt_system(player, /*pool=*/false));
  Oracle oracle(working.game(), systems, resources, journal, /*careful=*/false, memory_limit);
  oracle.share_journal();
  std::vector<Query> queries = oracle.queries(zero_profile(working.game()));
  for (Query& query : queries) query.cutoff = cutoffs[query.player] - query.constant;
  std::vector<Response> responses = oracle.respond(queries);
  std::vector<Optimum> optima(queries.size());
  for (int i = 0; i < length(optima); ++i) {
    if (responses[i].solutions.empty()) continue;
    auto& [encoding, point, ray] = responses[i].solutions.back();
    const double cost = dot(queries[i].cost, point).value;
    optima[i].cost = ray.empty() ? cost + queries[i].constant : -infinity;
    if (!ray.empty()) {
      const double behind = std::max(0.0, cost - queries[i].cutoff) / -dot(queries[i].cost, ray).value;
      add_scaled(point, typical_size * (1 + std::ceil(behind)), ray);
    }
    for (int v = 0; v < length(game.players[i].variables); ++v)
      optima[i].values.push_back(working.to_original({i, v}, point[v]));
  }
  return optima;
}

}  // namespace nasp
