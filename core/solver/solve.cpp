#include "core/equilibrium/solve.hpp"

#include <numeric>

#include "core/base/error.hpp"
#include "core/check/feasibility.hpp"
#include "core/equilibrium/definitions.hpp"
#include "core/equilibrium/reasons.hpp"
#include "core/prepare/residues.hpp"
#include "core/prepare/units.hpp"
#include "core/solver/commons.hpp"
#include "core/solver/conversion.hpp"
#include "core/solver/deviations.hpp"
#include "core/solver/exploration.hpp"
#include "core/solver/planning.hpp"
#include "core/solver/policy.hpp"

namespace nasp {
namespace {

void start_anew(Attempt& attempt, bool careful, const Resources& resources) {
  Attempt fresh;
  fresh.careful = careful;
  fresh.journal.nodes = attempt.journal.nodes;
  fresh.methods = std::move(attempt.methods);
  if (careful) note(Method::careful, fresh.methods);
  attempt = std::move(fresh);
  resources.progressed();
}

Result bare_result(Status status, std::string reason) {
  Result result;
  result.status = status;
  result.reason = std::move(reason);
  return result;
}

/// An answer that fails its check is sought once more, carefully.
Result certified(const Solver& solver, SolveState& state, const Resources& resources) {
  while (true) {
    try {
      return solver.finish(state);
    } catch (const NumericalError& error) {
      if (state.careful)
        return bare_result(Status::numerical_failure,
                           std::string("no answer passed its check: ") + error.what());
    }
    start_anew(state, /*careful=*/true, resources);
  }
}

/// The best strategies that a stopped attempt has.
Incumbent best_of(const Game& game, const SolveOptions& options, const Attempt& attempt) {
  const bool ranks = options.selection != Selection::any;
  if (attempt.stage == Stage::certify && attempt.finding.exists() && (ranks || options.pure))
    return {attempt.finding.mixture, std::vector<double>(game.players.size()),
            ranks || is_separable(game) ? 0 : infinity};
  Incumbent best = attempt.incumbent;
  if (best.mixture.shares.empty()) best = {attempt.candidate, attempt.candidate_regrets};
  if (!ranks && is_separable(game)) best.gap = std::accumulate(best.regrets.begin(), best.regrets.end(), 0.0);
  return best;
}

Result stopped_result(const Game& game, const SolveOptions& options, const Solver& solver,
                      const Attempt& attempt, const Stopped& stop) {
  Result result = result_of(stop, options);
  const Incumbent best = best_of(game, options, attempt);
  if (best.mixture.shares.empty()) return result;
  try {
    describe(game, realize(game, solver.systems(), best.mixture, false), best.regrets, result);
    result.gap = best.gap;
  } catch (const NumericalError&) {
    // The stop is reported without a candidate.
  }
  return result;
}

/// The result of a working game, certified or stopped. `systems` receives those that the state refers to.
/// Throws Stopped if the stop comes before the search.
Result solve_working(const Game& game, const SolveOptions& options, const Resources& resources,
                     SolveState& state, std::vector<KktSystem>* systems) {
  const Stop::Scope scope(resources.stop);
  const Solver solver(game, options, resources);
  if (systems != nullptr) *systems = solver.systems();
  try {
    Result result = certified(solver, state, resources);
    if (result.status == Status::numerical_failure) stop_if_run_away(game, state.approximation.pieces);
    return result;
  } catch (const Stopped& stopped) {
    const Stop::Scope reporting;
    return stopped_result(game, options, solver, state, stopped);
  }
}

/// Whether the result of a game without its far limits is one of the game itself. A stop is, but it loses a
/// candidate that breaks them.
bool carries_over(const Game& game, Result& result) {
  bool keeps = !result.limit;
  for (std::size_t i = 0; i < result.players.size(); ++i) {
    for (const SupportPoint& point : result.players[i].support)
      keeps = keeps && constraint_error(game.players[i], point.values) <= tol::feasibility;
  }
  const bool stopped = result.status == Status::time_limit || result.status == Status::interrupted;
  if (stopped && !keeps) result = bare_result(result.status, result.reason);
  return stopped || (result.status == Status::equilibrium ? keeps : result.proof.is_infeasibility());
}

/// Solves the game with or without its leaders' far limits, as points out there have lost their digits. If
/// that gives no answer, the state starts anew for the other way.
Result solve_either_way(const WorkingGame& working, const SolveOptions& options, const Resources& resources,
                        SolveState& state, std::vector<KktSystem>* systems) {
  const std::optional<Game> loose = working.without_far_limits();
  const FarLimits order = loose ? far_limits_for(*loose, options, state.screens_sizes) : FarLimits::kept;
  if (order == FarLimits::kept) return solve_working(working.game(), options, resources, state, systems);
  const bool loose_first = order == FarLimits::dropped_first;
  const auto solve_game = [&](bool drops) {
    note(drops ? Method::without_far_limits : Method::with_far_limits, state.methods);
    Result result = solve_working(drops ? *loose : working.game(), options, resources, state, systems);
    if (drops) confirm_substitution(working, *loose, result, result.certificate);
    return result;
  };
  if (state.drops_far_limits) {
    Result result = solve_game(loose_first);
    if (loose_first ? carries_over(working.game(), result) : result.status != Status::numerical_failure)
      return result;
    state.drops_far_limits = false;
    state.recheck = {};
    start_anew(state, /*careful=*/false, resources);
  }
  Result result = solve_game(!loose_first);
  if (loose_first || carries_over(working.game(), result)) return result;
  return bare_result(Status::numerical_failure, "no answer passed its check, with or without the far limits");
}

/// The result in the game's own units. Throws Stopped if the stop comes before the search.
Result solve_original(const Game& game, const SolveOptions& options, const Resources& resources,
                      SolveState& state, std::vector<KktSystem>* systems) {
  std::optional<Game> cleared;
  const WorkingGame working = [&] {
    const Stop::Scope scope(resources.stop);
    if (state.screens_sizes) cleared = without_residues(game);
    return WorkingGame(cleared ? *cleared : game, state.finds_far_limits, state.screens_sizes);
  }();
  SolveOptions working_options = options;
  working_options.criterion = working.ranking(options.criterion);
  Result result = solve_either_way(working, working_options, resources, state, systems);
  confirm_substitution(working, working.game(), result, result.certificate);
  to_original(working, result);
  for (std::size_t i = 0; systems != nullptr && i < systems->size(); ++i) {
    (*systems)[i].units = working.units().means[i];
    (*systems)[i].origins = working.origins().means[i];
  }
  return result;
}

}  // namespace

Result solve(const Game& game, const SolveOptions& options, const Environment& environment) {
  validate(options);
  const Stopwatch watch;
  Executor serial;
  SolveState own_state;
  SolveState& state = environment.state != nullptr ? *environment.state : own_state;
  state.incumbent = {};
  const double earlier = state.seconds;
  const Stop stop(options.time_limit - earlier, environment.interrupted, environment.out_of_memory);
  const Resources resources{environment.executor != nullptr ? *environment.executor : serial, stop, [&] {
                              state.seconds = earlier + watch.seconds();
                              if (environment.progressed) environment.progressed();
                            }};
  Result result;
  try {
    result = game.dispatch          ? solve_policy(game, options, resources, state)
             : game.commons.empty() ? solve_original(game, options, resources, state, environment.systems)
                                    : solve_commons(game, options, resources, state);
    if (!result.decided() && result.has_strategies())
      result.reason += "; the strategies are the best candidate so far, not a certified answer";
  } catch (const Stopped& stopped) {
    result = result_of(stopped, options);
    if (environment.systems != nullptr) environment.systems->clear();
  }
  const auto counts = state.polyhedra.empty()
                          ? count_polyhedra(state.approximation.pieces, length(game.players))
                          : state.polyhedra;
  result.players.resize(game.players.size());
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    result.players[i].name = game.players[i].name;
    result.players[i].polyhedra = counts[i];
  }
  add_definitions(game, result);
  result.rounds = state.rounds;
  result.methods = state.methods;
  result.seconds = state.seconds = earlier + watch.seconds();
  return result;
}

}  // namespace nasp
