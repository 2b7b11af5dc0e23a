#include "core/select/turns.hpp"

#include "core/check/regret.hpp"
#include "core/restricted/polish.hpp"

namespace nasp {

std::optional<Mixture> respond_in_turn(Run& run, Mixture mixture) {
  if (!run.tries(Method::turns)) return std::nullopt;
  constexpr int most_rounds = 30;
  const int players = run.players();
  const bool is_curved = quadratic_player(run.game) != nullptr;
  int content = 0;
  for (int turn = 0; turn < most_rounds * players && content < players; ++turn) {
    // Quadratic players only come ever nearer to rest. Newton's method may lead astray, so they get turns
    // between.
    if (auto polished =
            is_curved && turn % (3 * players) == 2 * players ? polish(run, mixture) : std::nullopt) {
      mixture = std::move(*polished);
      content = 0;
    }
    const int i = turn % players;
    const KktSystem& system = run.oracle.systems()[i];
    const RegretEvaluator evaluator(run.game.players[i], mixture.profile, mixture.profile.means[i]);
    Query query = evaluator.query(i, system, resolution_for(run.options.tolerance));
    // In the first round, each player leaves its mixed strategy.
    if (turn < players) query.cutoff = infinity;
    const Response response = run.oracle.respond({query}).front();
    const Gain gain = evaluator.gain(system, response);
    ++content;
    if (response.solutions.empty() || (turn >= players && gain.amount <= tol::accumulated * gain.stake))
      continue;
    const Solution& move = response.solutions.back();
    if (!move.ray.empty()) return std::nullopt;
    mixture.shares[i] = {{1, move.point, move.encoding}};
    mixture.profile.means[i] = move.point;
    content = 1;
  }
  if (content < players) return std::nullopt;
  return mixture;
}

}  // namespace nasp
