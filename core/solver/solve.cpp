#include "core/equilibrium/solve.hpp"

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

Result stopped_result(const Game& game, const Solver& solver, const Attempt& attempt, double time_limit,
                      const Stopped& stop) {
  Result result;
  result.status = stop.cause() == StopCause::time_limit ? Status::time_limit : Status::interrupted;
  result.reason = stop.what();
  if (result.reason.empty()) {
    result.reason = stop.cause() == StopCause::time_limit
                        ? fmt::format("the time limit of {:g} s ran out", time_limit)
                        : "the solve was interrupted";
  }
  if (attempt.candidate.shares.empty()) return result;
  try {
    describe(game, realize(game, solver.systems(), attempt.candidate, false), attempt.candidate_regrets,
             result);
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
    result = stopped_result(working.game(), solver, state, options.time_limit, stopped);
  }
  convert_values(result, [&](Symbol symbol, double value) { return working.to_original(symbol, value); });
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
