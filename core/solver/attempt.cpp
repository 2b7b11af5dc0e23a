#include "core/solver/attempt.hpp"

#include "core/base/error.hpp"
#include "core/check/certificate.hpp"
#include "core/check/claims.hpp"
#include "core/equilibrium/reasons.hpp"
#include "core/prepare/integers.hpp"
#include "core/select/refinement.hpp"
#include "core/solver/approximation.hpp"
#include "core/solver/planning.hpp"

namespace nasp {
namespace {

/// A mixture may go any distance along a ray, but a pure strategy only by whole steps.
void require_whole(const KktSystem& system, const Strategy& support) {
  for (const SupportPoint& point : support) {
    for (const IntegerColumn& integer : system.problem.integers) {
      const double value = column_values(system, point.values)[integer.column];
      if (integer.is_endless() && std::fmod(value, integer.step) != 0)
        refuse(integer, "the cost does not bound it either");
    }
  }
}

}  // namespace

Solver::Solver(const Game& game, const SolveOptions& options, const Resources& resources)
    : game_(game), options_(options), resources_(resources), plan_(plan_for(game, options)) {
  for (const Player& player : game.players)
    systems_.push_back(kkt_system(player, /*pool=*/plan_.has_clearing_lp()));
}

Oracle Solver::oracle(Journal& journal, bool careful) const {
  return {game_, systems_, resources_, journal, careful, options_.memory_limit};
}

Result Solver::search(Attempt& attempt, Oracle& oracle) const {
  const Plan plan = attempt.careful ? carefully(plan_, options_) : plan_;
  Run run{game_, options_, plan, oracle, attempt, nullptr, {}, {}, {}};
  note(plan.loop, attempt.methods);
  for (int i = 0; i < run.players(); ++i) {
    if (const Decomposition* split = oracle.decomposition(i))
      note(split->blocks.split().link < 0 ? Method::blocks : Method::linked_blocks, attempt.methods);
    if (!oracle.searched(i).conditions.empty()) note(Method::following, attempt.methods);
    if (!oracle.searched(i).lpcc.followers.empty()) note(Method::replies, attempt.methods);
  }
  if (attempt.stage == Stage::approximate) {
    attempt.finding = approximate(run);
    attempt.stage = Stage::refine;
    oracle.commit();
  }
  if (attempt.stage == Stage::refine) {
    const auto solve_subgame = [&](const Subgame& subgame, Approximation& hulls) {
      return approximate(run, subgame, hulls);
    };
    if (plan.loop != Method::sgm && attempt.finding.exists())
      attempt.finding = refine(run, attempt.finding.mixture, solve_subgame);
    attempt.stage = Stage::certify;
    oracle.commit();
  }
  Result result;
  if (!attempt.finding.exists()) {
    result.status = Status::no_equilibrium;
    result.proof = attempt.finding.proof;
    result.reason = reason_of(game_, result.proof);
    return result;
  }
  const Play play = realize(game_, systems_, attempt.finding.mixture, plan.careful);
  if (options_.pure && !play.pure()) throw NumericalError("the pure equilibrium found is mixed");
  std::vector<double> regrets;
  result.status = Status::equilibrium;
  result.certificate = certify_equilibrium(game_, play, options_.tolerance,
                                           prover_of(oracle, attempt.approximation.bounds), regrets);
  if (!result.certificate.passed) {
    for (std::size_t i = 0; i < systems_.size(); ++i) require_whole(systems_[i], play.strategies[i]);
    throw NumericalError(result.certificate.method);
  }
  describe(game_, play, regrets, result);
  return result;
}

Result Solver::finish(SolveState& state) const {
  Oracle asked = oracle(state.journal, state.careful);
  Result result = search(state, asked);
  if (result.status == Status::no_equilibrium)
    result.certificate = certify_absence(result.proof, asked, state);
  if (!result.certificate.passed) throw NumericalError(result.certificate.method);
  return result;
}

Certificate Solver::certify_absence(const Proof& proof, Oracle& asked, SolveState& state) const {
  if (auto certificate = certify_proof(game_, proof, prover_of(asked))) return *certificate;
  SolveOptions plain;
  plain.pure = options_.pure || proof.kind == ProofKind::only_mixed;
  plain.memory_limit = options_.memory_limit;
  state.recheck.careful = true;
  note(Method::second_solve, state.methods);
  try {
    const Solver second(game_, plain, resources_);
    Oracle careful = second.oracle(state.recheck.journal, /*careful=*/true);
    const Result again = second.search(state.recheck, careful);
    if (again.status == Status::equilibrium) return {false, "the game does have an equilibrium"};
    if (auto witness = certify_proof(game_, again.proof, prover_of(careful))) {
      if (!witness->passed) return *witness;
    } else if (again.proof.kind != ProofKind::only_mixed && must_have_equilibrium(game_)) {
      return {false, "the search found no equilibrium of a bounded game, which must have one"};
    }
  } catch (const NumericalError& error) {
    return {false, error.what()};
  }
  return {true, "a second, careful solve proves it again; the search is trusted in both"};
}

}  // namespace nasp
