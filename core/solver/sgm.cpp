#include "core/solver/sgm.hpp"

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/check/certificate.hpp"
#include "core/check/regret.hpp"
#include "core/lp/simplex.hpp"
#include "core/restricted/clearing.hpp"
#include "core/restricted/restricted.hpp"
#include "core/solver/approximation.hpp"

namespace nasp {
namespace {

constexpr int most_samplings = 2000;

/// The game without markets, at these prices.
Game at_prices(Game game, std::span<const double> prices) {
  game.markets.clear();
  for (Player& player : game.players) {
    for (const Interaction& term : player.interactions) {
      if (term.other.is_price()) player.cost[term.own] += term.coefficient * prices[term.other.index];
    }
    std::erase_if(player.interactions, [](const Interaction& term) { return term.other.is_price(); });
    std::erase_if(player.external, [](const SymbolTerm& term) { return term.symbol.is_price(); });
  }
  return game;
}

/// A sample is a point, so a ray is followed for a fixed distance.
std::vector<Response> as_points(std::vector<Response> responses) {
  for (Response& response : responses) {
    for (Solution& solution : response.solutions) {
      if (!solution.ray.empty()) add_scaled(solution.point, 1 + max_norm(solution.point), solution.ray);
      solution.ray.clear();
    }
  }
  return responses;
}

void start_sampling(Run& run, Approximation& samples) {
  samples.last = zero_profile(run.game);
  samples.price_steps.assign(run.game.markets.size(), 1);
  const std::vector<Response> responses = run.oracle.respond(run.oracle.queries(samples.last));
  for (int i = 0; i < run.players(); ++i) {
    if (!responses[i].solutions.empty()) continue;
    throw InputError(
        fmt::format("--algorithm sgm finds no strategy of '{}' to sample, and does not apply to this game",
                    run.game.players[i].name));
  }
  add_responses(as_points(responses), /*whole=*/false, samples.pieces);
}

/// Without direct interactions, any mixture of a player's best samples is as good. One may clear the markets.
std::optional<Mixture> clearing_mixture(Run& run, const std::vector<Piece>& samples, const Profile& profile) {
  if (has_direct_interactions(run.game)) return std::nullopt;
  std::vector<Piece> tied;
  std::copy_if(samples.begin(), samples.end(), std::back_inserter(tied), [&](const Piece& piece) {
    const int i = piece.player;
    const Gain gain = RegretEvaluator(run.game.players[i], profile, profile.means[i])
                          .gain(run.oracle.systems()[i], piece.values);
    return gain.relative(expected_cost(run.game, i, profile)) >= -0.25 * run.options.tolerance;
  });
  const std::vector<Block> blocks = balas_blocks(run, tied);
  ClearingProgram program(run.game, run.oracle.systems(), blocks);
  program.require_priced_markets_to_balance(profile.prices);
  Simplex lp(program.problem().relaxation, {}, run.oracle.precision());
  if (lp.solve() != LpStatus::optimal) return std::nullopt;
  Mixture mixture = program.mixture(lp.values());
  mixture.profile.prices = profile.prices;
  return mixture;
}

/// Moves the price of each market that does not clear. A step grows while its sign holds, and else shrinks.
bool adjust_prices(const Game& game, const Profile& profile, Approximation& samples) {
  bool moved = false;
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    if (clearing_error(game.markets[m], profile.prices[m], profile) <= tol::row) continue;
    double& step = samples.price_steps[m];
    step *= (evaluate(game.markets[m].excess, profile).value < 0) == (step > 0) ? 1.2 : -0.5;
    step = std::clamp(step, -1e6, 1e6);
    double& price = samples.last.prices[m];
    price = game.markets[m].equality ? price + step : std::max(0.0, price + step);
    moved = true;
  }
  return moved;
}

}  // namespace

std::optional<Finding> sample(Run& run, Approximation& samples) {
  if (length(run.state.rounds) >= most_samplings) {
    throw Stopped(StopCause::time_limit,
                  fmt::format("sgm found no equilibrium within its limit of {} rounds", most_samplings));
  }
  if (samples.pieces.empty()) {
    start_sampling(run, samples);
    return std::nullopt;
  }
  const std::vector<double> prices = samples.last.prices;
  Finding sampled = solve_restricted(run, at_prices(run.game, prices), samples);
  if (!sampled.exists()) throw NumericalError("a sampled game has no equilibrium");
  samples.last.prices = sampled.mixture.profile.prices = prices;
  const Deviations deviations = find_deviations(run, sampled.mixture, samples.bounds);
  const std::vector<Response> points = as_points(deviations.responses);
  Profile profile = sampled.mixture.profile;
  bool bounded = true;
  for (int i = 0; i < run.players(); ++i) {
    if (deviations.regrets[i] < infinity) continue;
    profile.means[i] = points[i].solutions.back().point;
    bounded = false;
  }
  // No sample ends a gain along a ray, so the prices have to move first.
  const bool sampling = add_responses(points, /*whole=*/false, samples.pieces) && bounded;
  std::optional<Mixture> found;
  if (!sampling && bounded && !prices.empty()) found = clearing_mixture(run, samples.pieces, profile);
  if (!sampling && !found && !adjust_prices(run.game, profile, samples) && bounded) found = sampled.mixture;
  record_round(run, sampled.mixture, deviations);
  return found ? std::optional(Finding{std::move(*found), {}}) : std::nullopt;
}

}  // namespace nasp
