#include "core/equilibrium/solve.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/certify/certificate.hpp"
#include "core/equilibrium/reasons.hpp"
#include "core/model/units.hpp"
#include "core/select/refinement.hpp"
#include "core/solver/approximation.hpp"
#include "core/solver/sgm.hpp"

namespace nasp {
namespace {

Restricted back_end(const Game& game, const SolveOptions& options, bool price_coupled) {
  if (options.restricted == Restricted::lp && !price_coupled) {
    throw InputError(std::string("--restricted lp does not apply to this game: ") +
                     (has_direct_interactions(game)
                          ? "a player's costs depend on another's variables"
                          : "a price does not multiply exactly what its market clears") +
                     ". Use auto, lemke, branch or mip");
  }
  if (options.restricted != Restricted::automatic) return options.restricted;
  return price_coupled && options.algorithm != Algorithm::sgm ? Restricted::lp : Restricted::lemke;
}

void describe(const Game& game, const Play& play, std::span<const double> regrets, Result& result) {
  const Profile profile = play.profile();
  result.players.resize(game.players.size());
  for (int i = 0; i < length(game.players); ++i) {
    PlayerResult& player = result.players[i];
    for (const Variable& variable : game.players[i].variables) player.variables.push_back(variable.name);
    player.mean = profile.means[i];
    player.support = play.strategies[i];
    player.objective = (game.players[i].maximizes ? -1 : 1) * expected_cost(game, i, profile) + 0.0;
    player.regret = regrets[i];
  }
  for (std::size_t m = 0; m < game.markets.size(); ++m)
    result.prices.push_back({game.markets[m].name, play.prices[m]});
  result.pure = play.pure();
  result.limit = play.limit;
}

/// Whether Nash's theorem promises an equilibrium: no markets, and hulls that are bounded and not empty.
bool must_have_equilibrium(const Game& game) {
  const auto is_boxed = [](const Variable& variable) {
    return std::isfinite(variable.bounds.upper - variable.bounds.lower);
  };
  return game.markets.empty() &&
         std::all_of(game.players.begin(), game.players.end(), [&](const Player& player) {
           return std::all_of(player.variables.begin(), player.variables.end(), is_boxed);
         });
}

Certificate certify_absence(Run& run, const Proof& proof) {
  if (auto certificate = certify_proof(run.game, proof, run.oracle)) return *certificate;
  if (proof.kind != ProofKind::only_mixed && must_have_equilibrium(run.game)) {
    return {false, "the search found no equilibrium of a bounded game, which must have one"};
  }
  if (proof.kind == ProofKind::exhaustion || proof.kind == ProofKind::only_mixed) {
    return {true, "complete search, in which a checked Farkas ray closes each branch"};
  }
  return {run.state.careful, "two solves, the second without warm starts, each end at a checked ray"};
}

/// Takes the state through its remaining stages. Throws NumericalError if the answer fails its certificate.
Result attempt(Run& run) {
  SolveState& state = run.state;
  const bool exact = run.options.algorithm != Algorithm::sgm;
  if (state.stage == Stage::approximate) {
    state.finding = exact ? approximate(run) : sample(run);
    state.stage = Stage::refine;
    run.oracle.commit();
  }
  if (state.stage == Stage::refine) {
    if (exact && state.finding.exists()) {
      const auto solve_variant = [&](const Game& variant) { return approximate_variant(run, variant); };
      state.finding = refine(run, state.finding.mixture, solve_variant);
    }
    state.stage = Stage::certify;
    run.oracle.commit();
  }
  Result result;
  if (state.finding.exists()) {
    const Play play = realize(run.game, run.oracle.systems(), state.finding.mixture, state.careful);
    if (run.options.pure && !play.pure()) throw NumericalError("the pure equilibrium found is mixed");
    std::vector<double> regrets;
    result.status = Status::equilibrium;
    result.certificate = certify_equilibrium(run.game, play, run.options.tolerance, run.oracle, regrets);
    describe(run.game, play, regrets, result);
  } else {
    result.status = Status::no_equilibrium;
    result.proof = state.finding.proof;
    result.reason = reason_of(run.game, result.proof);
    result.certificate = certify_absence(run, result.proof);
  }
  if (!result.certificate.passed) throw NumericalError(result.certificate.method);
  return result;
}

Result stopped_result(const Run& run, const Stopped& stop) {
  Result result;
  result.status = stop.cause() == StopCause::time_limit ? Status::time_limit : Status::interrupted;
  result.reason = stop.what();
  if (result.reason.empty()) {
    result.reason = stop.cause() == StopCause::time_limit
                        ? fmt::format("the time limit of {:g} s ran out", run.options.time_limit)
                        : "the solve was interrupted";
  }
  if (run.state.candidate.shares.empty()) return result;
  try {
    describe(run.game, realize(run.game, run.oracle.systems(), run.state.candidate, false),
             run.state.candidate_regrets, result);
    result.reason += "; the strategies are the best candidate so far, not a certified answer";
  } catch (const NumericalError&) {
    // The stop is reported without a candidate.
  }
  return result;
}

Result solve_working_game(const Game& game, const SolveOptions& options, const Environment& environment) {
  const Stopwatch watch;
  Executor serial;
  SolveState own_state;
  SolveState& state = environment.state != nullptr ? *environment.state : own_state;
  const double earlier = state.seconds;
  const Stop stop(options.time_limit - earlier, environment.interrupted);
  const auto progressed = [&] {
    state.seconds = earlier + watch.seconds();
    if (environment.progressed) environment.progressed();
  };
  const std::optional<Coupling> coupling = price_coupling(game);
  const Restricted restricted = back_end(game, options, coupling.has_value());
  Result result;
  while (true) {
    Oracle oracle(game, /*pool=*/restricted == Restricted::lp,
                  environment.executor != nullptr ? *environment.executor : serial, state.journal, stop,
                  state.careful, progressed, options.memory_limit);
    if (environment.systems != nullptr) *environment.systems = oracle.systems();
    Run run{game, options, coupling, restricted, oracle, state, {}};
    try {
      result = attempt(run);
      break;
    } catch (const Stopped& stopped) {
      result = stopped_result(run, stopped);
      break;
    } catch (const NumericalError& error) {
      result.status = Status::numerical_failure;
      result.reason = std::string("no answer passed its check: ") + error.what();
      if (state.careful) break;
    }
    SolveState fresh;
    fresh.careful = true;
    fresh.journal.nodes = state.journal.nodes;
    state = std::move(fresh);
    progressed();
  }
  const auto counts = state.polyhedra.empty()
                          ? count_polyhedra(state.approximation.pieces, length(game.players))
                          : state.polyhedra;
  result.players.resize(game.players.size());
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    result.players[i].name = game.players[i].name;
    result.players[i].polyhedra = counts[i];
  }
  result.rounds = state.rounds;
  result.seconds = state.seconds = earlier + watch.seconds();
  return result;
}

}  // namespace

Result solve(const Game& game, const SolveOptions& options, const Environment& environment) {
  validate(options);
  const WorkingGame working(game);
  SolveOptions rescaled = options;
  rescaled.criterion = working.rescale(options.criterion);
  Result result = solve_working_game(working.game(), rescaled, environment);
  for (int i = 0; i < length(game.players); ++i) {
    convert_values(result.players[i], working.units(i), std::multiplies());
    if (environment.systems != nullptr) (*environment.systems)[i].units = working.units(i);
  }
  return result;
}

}  // namespace nasp
