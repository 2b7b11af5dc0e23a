#include "core/solver/verify.hpp"

#include "core/base/error.hpp"
#include "core/check/certificate.hpp"
#include "core/check/claims.hpp"
#include "core/equilibrium/definitions.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/prepare/residues.hpp"
#include "core/prepare/units.hpp"
#include "core/solver/commons.hpp"
#include "core/solver/conversion.hpp"
#include "core/solver/deviations.hpp"
#include "core/solver/policy.hpp"

namespace nasp {
namespace {

Play play_of(const Result& result) {
  Play play{{}, {}, result.limit};
  for (const PlayerResult& player : result.players) play.strategies.push_back(player.support);
  for (const Price& price : result.prices) play.prices.push_back(price.value);
  return play;
}

/// Best responses are sought in `searched`, which has all strategies of the working game.
Certificate check_in(const WorkingGame& working, const Game& searched, const Result& written,
                     const SolveOptions& options, const Resources& resources, Journal& journal,
                     std::vector<double>& regrets) {
  SolveOptions plain;
  plain.pure = options.pure;
  plain.memory_limit = options.memory_limit;
  const Solver solver(searched, plain, resources);
  SolveState state;
  Oracle oracle = solver.oracle(journal, /*careful=*/false);
  if (written.status == Status::no_equilibrium) return solver.certify_absence(written.proof, oracle, state);

  Result converted = written;
  to_working(working, converted);
  Play play = play_of(converted);
  const Prover prover = prover_of(oracle);
  Certificate certificate = certify_equilibrium(working.game(), play, options.tolerance, prover, regrets);
  // A result from elsewhere may have noise where a 0 or a bound belongs.
  if (!certificate.passed && clear_noise(working.game(), play)) {
    Certificate cleared = certify_equilibrium(working.game(), play, options.tolerance, prover, regrets);
    if (cleared.passed) certificate = std::move(cleared);
  }
  if (!certificate.passed) return certificate;
  if (auto fault = misreport(working.game(), converted, play, regrets, working.original(), written)) {
    certificate.passed = certificate.independent = false;
    certificate.method = std::move(*fault);
  }
  return certificate;
}

}  // namespace

Certificate check_result(const Game& game, const Result& result, const SolveOptions& options,
                         const Resources& resources, Journal& journal, std::vector<double>& regrets) {
  const std::optional<Game> cleared = without_residues(game);
  const WorkingGame working(cleared ? *cleared : game);
  // What holds without the far limits holds with them, and the searches keep their digits.
  const bool carries_over = result.status == Status::equilibrium || result.proof.is_infeasibility();
  const auto loose = carries_over ? working.without_far_limits() : std::nullopt;
  Certificate certificate;
  try {
    if (loose) certificate = check_in(working, *loose, result, options, resources, journal, regrets);
    if (loose) confirm_substitution(working, *loose, result, certificate);
  } catch (const NumericalError&) {
    // The game itself decides.
  }
  if (!certificate.passed)
    certificate = check_in(working, working.game(), result, options, resources, journal, regrets);
  confirm_substitution(working, working.game(), result, certificate);
  return certificate;
}

Certificate verify(const Game& game, const Result& result, const SolveOptions& options,
                   const Environment& environment) {
  validate(options);
  if (!result.decided()) return {false, "the result claims neither an equilibrium nor that there is none"};
  if (result.status == Status::equilibrium) require_shape(game, result);
  if (auto fault = misnaming(game, result)) return {false, std::move(*fault)};
  if (auto fault = misstated_definition(game, result)) return {false, std::move(*fault)};
  const Stop stop(options.time_limit, environment.interrupted, environment.out_of_memory);
  const Stop::Scope scope(stop);
  Executor serial;
  const Resources resources{environment.executor != nullptr ? *environment.executor : serial, stop, [] {}};
  if (game.dispatch) return verify_policy(game, result, options, resources);
  if (!game.commons.empty()) return verify_commons(game, result, options, resources);
  Journal journal;
  std::vector<double> regrets;
  return check_result(game, result, options, resources, journal, regrets);
}

}  // namespace nasp
