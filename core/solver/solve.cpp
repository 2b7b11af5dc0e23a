#include "core/equilibrium/solve.hpp"

#include <numeric>

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/model/units.hpp"
#include "core/solver/attempt.hpp"
#include "core/solver/conversion.hpp"
#include "core/solver/deviations.hpp"

namespace nasp {
namespace {

/// An answer that fails its check is sought once more, carefully.
Result certified(const Solver& solver, SolveState& state, const Resources& resources) {
  while (true) {
    try {
      return solver.finish(state, state.recheck);
    } catch (const NumericalError& error) {
      if (state.careful) {
        Result failure;
        failure.status = Status::numerical_failure;
        failure.reason = std::string("no answer passed its check: ") + error.what();
        return failure;
      }
    }
    Attempt fresh;
    fresh.careful = true;
    fresh.journal.nodes = state.journal.nodes;
    static_cast<Attempt&>(state) = std::move(fresh);
    resources.progressed();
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
  Result result;
  result.status = stop.cause() == StopCause::time_limit  ? Status::time_limit
                  : stop.cause() == StopCause::undecided ? Status::undecided
                                                         : Status::interrupted;
  result.reason = stop.what();
  if (result.reason.empty()) {
    result.reason = stop.cause() == StopCause::time_limit
                        ? fmt::format("the time limit of {:g} s ran out", options.time_limit)
                        : "the solve was interrupted";
  }
  const Incumbent best = best_of(game, options, attempt);
  if (best.mixture.shares.empty()) return result;
  try {
    describe(game, realize(game, solver.systems(), best.mixture, false), best.regrets, result);
    result.gap = best.gap;
    result.reason += "; the strategies are the best candidate so far, not a certified answer";
  } catch (const NumericalError&) {
    // The stop is reported without a candidate.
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
  const Stop stop(options.time_limit - earlier, environment.interrupted);
  const Resources resources{environment.executor != nullptr ? *environment.executor : serial, stop, [&] {
                              state.seconds = earlier + watch.seconds();
                              if (environment.progressed) environment.progressed();
                            }};
  const WorkingGame working(game);
  SolveOptions working_options = options;
  working_options.criterion = working.ranking(options.criterion);
  const Solver solver(working.game(), working_options, resources);
  Result result;
  try {
    result = certified(solver, state, resources);
  } catch (const Stopped& stopped) {
    result = stopped_result(working.game(), options, solver, state, stopped);
  }
  to_original(working, result);
  const auto counts = state.polyhedra.empty()
                          ? count_polyhedra(state.approximation.pieces, length(game.players))
                          : state.polyhedra;
  result.players.resize(game.players.size());
  if (environment.systems != nullptr) *environment.systems = solver.systems();
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    result.players[i].name = game.players[i].name;
    result.players[i].polyhedra = counts[i];
    if (environment.systems == nullptr) continue;
    (*environment.systems)[i].units = working.units().means[i];
    (*environment.systems)[i].origins = working.origins().means[i];
  }
  result.rounds = state.rounds;
  result.seconds = state.seconds = earlier + watch.seconds();
  return result;
}

}  // namespace nasp
