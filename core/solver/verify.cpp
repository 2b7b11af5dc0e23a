#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/certify/certificate.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/model/units.hpp"

namespace nasp {
namespace {

Play play_of(const Game& game, const Result& result) {
  Play play;
  bool fits = result.players.size() == game.players.size() && result.prices.size() == game.markets.size();
  for (std::size_t i = 0; fits && i < game.players.size(); ++i) {
    const std::size_t variables = game.players[i].variables.size();
    fits = result.players[i].mean.size() == variables;
    for (const SupportPoint& point : result.players[i].support)
      fits = fits && point.values.size() == variables;
    play.strategies.push_back(result.players[i].support);
  }
  if (!fits) throw InputError("the result does not have the players, variables and markets of the game");
  for (const Price& price : result.prices) play.prices.push_back(price.value);
  return play;
}

/// What the result says about itself that its support does not bear out.
std::optional<std::string> misreport(const Game& game, const Result& result, const Play& play) {
  if (result.pure && !play.pure()) return "the result is marked pure, but a player mixes";
  const Profile profile = play.profile();
  for (int i = 0; i < length(game.players); ++i) {
    const Player& player = game.players[i];
    for (std::size_t v = 0; v < player.variables.size(); ++v) {
      const double mean = profile.means[i][v];
      if (std::abs(result.players[i].mean[v] - mean) <= feasibility_tolerance * (1 + std::abs(mean)))
        continue;
      return fmt::format("the mean of {}.{} does not match the support", player.name,
                         player.variables[v].name);
    }
    const double objective = (player.maximizes ? -1 : 1) * expected_cost(game, i, profile);
    const double size = 1 + dot(unit_costs(player, profile), profile.means[i]).size + std::abs(objective);
    if (!(std::abs(result.players[i].objective - objective) <= feasibility_tolerance * size)) {
      return fmt::format("the objective of '{}' is {:.10g}, not {:.10g}", player.name, objective,
                         result.players[i].objective);
    }
  }
  return std::nullopt;
}

Certificate solve_again(const Game& game, const Result& claim, const SolveOptions& options,
                        Environment environment) {
  SolveOptions plain;
  plain.pure = options.pure || claim.proof.kind == ProofKind::only_mixed;
  plain.time_limit = options.time_limit;
  plain.memory_limit = options.memory_limit;
  SolveState state;
  state.careful = true;
  environment.state = &state;
  const Result again = solve(game, plain, environment);
  if (again.status == Status::interrupted) throw Stopped(StopCause::interrupt, again.reason);
  if (again.status == Status::time_limit) throw Stopped(StopCause::time_limit, again.reason);
  if (again.status == Status::no_equilibrium)
    return {true, "a second solve, without warm starts, proves it again"};
  return {false, again.status == Status::equilibrium ? "the game does have an equilibrium" : again.reason};
}

Certificate verify_working_game(const Game& game, const Result& result, const SolveOptions& options,
                                const Environment& environment) {
  if (!result.decided()) return {false, "the result claims neither an equilibrium nor that there is none"};
  Executor serial;
  Journal journal;
  const Stop stop(options.time_limit, environment.interrupted);
  Oracle oracle(game, /*pool=*/true, environment.executor != nullptr ? *environment.executor : serial,
                journal, stop, /*careful=*/false);
  if (result.status == Status::no_equilibrium) {
    if (auto certificate = certify_proof(game, result.proof, oracle)) return *certificate;
    return solve_again(game, result, options, environment);
  }
  const Play play = play_of(game, result);
  std::vector<double> regrets;
  Certificate certificate = certify_equilibrium(game, play, options.tolerance, oracle, regrets);
  if (!certificate.passed) return certificate;
  if (auto fault = misreport(game, result, play)) {
    certificate.passed = false;
    certificate.method = std::move(*fault);
  }
  return certificate;
}

}  // namespace

Certificate verify(const Game& game, const Result& result, const SolveOptions& options,
                   const Environment& environment) {
  validate(options);
  const WorkingGame working(game);
  Result rescaled = result;
  for (int i = 0; i < std::min(length(game.players), length(result.players)); ++i) {
    convert_values(rescaled.players[i], working.units(i), std::divides());
  }
  return verify_working_game(working.game(), rescaled, options, environment);
}

}  // namespace nasp
