#include "core/solver/exploration.hpp"

#include <fmt/format.h>

#include "core/base/random.hpp"
#include "core/prepare/units.hpp"
#include "core/restricted/clearing.hpp"
#include "core/restricted/restricted.hpp"

namespace nasp {
namespace {

constexpr int most_explorations = 30;
constexpr int least_rounds = 12;
constexpr int most_rounds = 1000;
/// Beyond this, the products of a point drown the differences between all nearer ones. They may do so
/// from a hundredth of it on.
constexpr double farthest = 1e6 * typical_size;

[[noreturn]] void leave_undecided(const std::string& why) {
  throw Stopped(StopCause::undecided,
                "the search found neither an equilibrium nor a proof that there is none: " + why +
                    ". Realistic bounds on all variables may decide it");
}

void stop_beyond(double reach, const Game& game, int i, std::span<const double> values) {
  const Player& player = game.players[i];
  for (int v = 0; v + (player.lifted.empty() ? 0 : 1) < length(values); ++v) {
    const Interval bounds = player.variables[v].bounds;
    if (std::abs(values[v]) > reach && std::isinf(values[v] > 0 ? bounds.upper : bounds.lower))
      leave_undecided("the responses drive " + qualified_name(game, {i, v}) + " ever farther out");
  }
}

/// The most that a unit of the ray can cost its player.
Sum dearest(Run& run, const Piece& ray) {
  const Player& player = run.game.players[ray.player];
  Linear exposure;
  for (const auto& [own, other, coefficient] : player.interactions)
    exposure.push_back({other, coefficient * ray.values[own]});
  Profile slopes = coefficients(run.game, exposure);
  for (std::size_t m = 0; m < slopes.prices.size(); ++m) {
    if (slopes.prices[m] > 0 || (slopes.prices[m] < 0 && run.game.markets[m].equality)) return {infinity, 0};
  }
  std::vector<Query> queries;
  for (int j = 0; j < run.players(); ++j) {
    for (double& slope : slopes.means[j]) slope = -slope;
    if (max_norm(slopes.means[j]) > 0) queries.push_back({j, slopes.means[j]});
  }
  Sum most = dot(player.cost, ray.values);
  for (const Response& response : run.oracle.respond(queries)) most.add(-response.least);
  return most;
}

}  // namespace

std::optional<int> always_unbounded(Run& run, const std::vector<Piece>& pieces) {
  for (const Piece& piece : pieces) {
    if (piece.kind == PieceKind::ray && dearest(run, piece).share() < -tol::row) return piece.player;
  }
  return std::nullopt;
}

std::optional<Finding> imbalance_of(Run& run, const std::vector<Piece>& pieces) {
  if (run.game.markets.empty()) return std::nullopt;
  const Coupling costless{std::vector<double>(run.players()),
                          std::vector<double>(run.game.markets.size(), 1)};
  Basis basis;
  bool clears = false;
  Finding found = solve_clearing(run.game, costless, run.oracle.systems(), balas_blocks(run, pieces), nullptr,
                                 run.oracle.precision(), basis, clears);
  return found.exists() ? std::nullopt : std::optional(std::move(found));
}

std::vector<Response> explore(Run& run, Approximation& hulls) {
  if (++hulls.extensions > most_explorations)
    leave_undecided("the game over the strategies that it tried has none");
  Random random(run.options.seed + hulls.extensions);
  const double reach = std::ldexp(typical_size, hulls.extensions / 2);
  const auto draw = [&](std::vector<double>& values) {
    for (double& value : values) value = reach * (static_cast<double>(random.below(2049)) / 1024 - 1);
  };
  Profile profile = zero_profile(run.game);
  std::for_each(profile.means.begin(), profile.means.end(), draw);
  draw(profile.prices);
  return run.oracle.respond(run.oracle.queries(profile));
}

void stop_if_diverging(const Run& run, const Finding& restricted) {
  if (length(run.state.rounds) >= most_rounds)
    leave_undecided(fmt::format("it has had its {} rounds", most_rounds));
  for (int i = 0; i < run.players() && restricted.exists() && length(run.state.rounds) >= least_rounds; ++i)
    stop_beyond(farthest, run.game, i, restricted.mixture.profile.means[i]);
}

void stop_if_run_away(const Game& game, const std::vector<Piece>& pieces) {
  if (quadratic_player(game) == nullptr || price_coupling(game)) return;
  for (const Piece& piece : pieces) stop_beyond(farthest / 100, game, piece.player, piece.values);
}

}  // namespace nasp
