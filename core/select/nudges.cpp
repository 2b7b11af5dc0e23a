#include "core/select/nudges.hpp"

#include <array>

#include "core/check/certificate.hpp"
#include "core/check/regret.hpp"

namespace nasp {
namespace {

/// Relative to the costs. They are tried in turn.
constexpr std::array<double, 4> nudge_sizes{1e-1, 1e-2, 1e-3, 1e-4};

}  // namespace

Nudges::Nudges(Run& run, const Mixture& first, const SubgameSolver& solve_subgame, const Profile& function)
    : run_(run), first_(first), solve_subgame_(solve_subgame), function_(function), nudged_(run.game) {}

std::optional<Mixture> Nudges::best(std::span<const Cut> cuts, Approximation& hulls) {
  if (!run_.tries(Method::nudges)) return std::nullopt;
  const double size = largest_on_means(function_);
  for (; too_large_ < nudge_sizes.size(); ++too_large_) {
    for (int i = 0; i < run_.players(); ++i) {
      add_scaled(nudged_.players[i].cost = run_.game.players[i].cost,
                 nudge_sizes[too_large_] * Coupling::typical_cost / (size * run_.plan.coupling->weights[i]),
                 function_.means[i]);
    }
    Approximation grown = hulls;
    Finding found = solve_subgame_({nudged_, cuts}, grown);
    found.mixture.profile.prices = first_.profile.prices;
    if (!found.exists() || !is_equilibrium(found.mixture.profile)) continue;
    hulls = std::move(grown);
    return std::move(found.mixture);
  }
  return std::nullopt;
}

bool Nudges::is_equilibrium(const Profile& profile) {
  const Game& game = run_.game;
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    if (clearing_error(game.markets[m], profile.prices[m], profile) > tol::margin) return false;
  }
  const double tolerance = run_.options.tolerance;
  const std::vector<KktSystem>& systems = run_.oracle.systems();
  std::vector<RegretEvaluator> evaluators;
  std::vector<Query> queries;
  for (int i = 0; i < run_.players(); ++i) {
    evaluators.emplace_back(game.players[i], profile, profile.means[i]);
    queries.push_back(evaluators[i].query(i, systems[i], resolution_for(tolerance)));
  }
  const std::vector<Response> responses = run_.oracle.respond(queries);
  for (int i = 0; i < run_.players(); ++i) {
    const Gain gain = evaluators[i].gain(systems[i], responses[i]);
    if (gain.amount > tol::tie * gain.stake || gain.relative(expected_cost(game, i, profile)) > tolerance)
      return false;
  }
  return true;
}

double largest_on_means(const Profile& function) {
  double largest = 0;
  for (const auto& cost : function.means) largest = std::max(largest, max_norm(cost));
  return largest;
}

}  // namespace nasp
