#include "core/solver/contest_solver.hpp"

#include "core/base/error.hpp"
#include "core/contest/rounds.hpp"
#include "core/equilibrium/reasons.hpp"

namespace nasp {

Result ContestSolver::run() {
  Result result;
  try {
    result = decided();
    complete(result);
  } catch (const Stopped& stop) {
    result = result_of(stop, options_);
    const Stop::Scope reporting;
    if (!step_.best.strategies.empty()) describe(step_.best, result);
  } catch (const NumericalError& error) {
    result = {};
    result.status = Status::numerical_failure;
    result.reason = error.what();
  }
  return result;
}

Result ContestSolver::decided() {
  if (step_.samples.empty()) {
    if (std::optional<Result> proof = start()) return std::move(*proof);
    commit();
  }
  while (step_.method < length(plan_.refinement)) {
    const Method method = plan_.refinement[step_.method];
    note(method, state_.methods);
    bool goes_on = false;
    try {
      if (std::optional<Result> proof = step_.found.strategies.empty() ? search(method) : std::nullopt)
        return std::move(*proof);
      if (!step_.found.strategies.empty()) {
        if (Result result = certified(step_.found); result.certificate.passed) return result;
        goes_on = learns_from(step_.found);
      }
    } catch (const NumericalError&) {
      // The next method asks other questions.
      if (step_.method + 1 == length(plan_.refinement) && step_.best.strategies.empty()) throw;
    }
    step_.method += goes_on ? 0 : 1;
    step_.round = 0;
    step_.found = {};
    commit();
  }
  return undecided();
}

Result ContestSolver::undecided() {
  Result result = step_.best.strategies.empty() ? Result() : certified(step_.best);
  if (result.certificate.passed && options_.selection == Selection::any) return result;
  result.status = Status::undecided;
  result.reason = why_undecided();
  result.certificate = {};
  return result;
}

void ContestSolver::commit() {
  state_.rivalry = step_;
  state_.journal.entries.clear();
  resources_.progressed();
}

bool ContestSolver::play(Contest& contest, Method method, double tolerance,
                         const std::function<void(Rivalry&)>& after_round) {
  Rivalry next = step_;
  Rounds rounds(contest, next, tolerance);
  std::vector<Round> played;
  bool goes_on = true;
  while (goes_on && length(played) < Rounds::in_step) {
    goes_on = method == Method::turns          ? rounds.take_turns()
              : method == Method::least_regret ? rounds.lower_regret()
                                               : rounds.mix(method == Method::undercutting);
    after_round(next);
    step_ = next;
    Round& round = played.emplace_back(Round{0, rounds.regret()});
    for (const std::vector<Sample>& samples : next.samples) round.polyhedra += length(samples);
  }
  state_.rounds.insert(state_.rounds.end(), played.begin(), played.end());
  if (goes_on || !step_.found.strategies.empty()) commit();
  return goes_on;
}

}  // namespace nasp
