#include <fmt/format.h>

#include "core/check/alone.hpp"
#include "core/solver/commons.hpp"
#include "core/solver/verify.hpp"

namespace nasp {
namespace {

/// Sorts the responses by their combinations. False unless each combination has exactly one.
bool sort_responses(const Commons& commons, Result& result) {
  const std::size_t variables = commons.whole.variables.size() - commons.starts.back();
  if (variables == 0) return true;
  std::ranges::sort(result.responses, {}, &CommonResponse::strategies);
  std::vector<int> next(result.players.size());
  bool is_due = true;
  for (const CommonResponse& response : result.responses) {
    if (!is_due || response.strategies != next || response.values.size() != variables) return false;
    is_due = next_combination(result, next);
  }
  return !is_due;
}

Certificate verify_absence(const Game& game, const Proof& proof, const SolveOptions& options,
                           const Resources& resources) {
  SolveState state;
  if (proof.kind == ProofKind::infeasible_game || !(options.pure || proof.kind == ProofKind::none_pure))
    return certify_infeasible(game, options, resources, state.journal);
  SolveOptions plain;
  plain.pure = true;
  plain.memory_limit = options.memory_limit;
  const Result again = solve_commons(game, plain, resources, state);
  if (again.status == Status::no_equilibrium) return again.certificate;
  if (again.status == Status::time_limit) throw Stopped(StopCause::time_limit);
  if (again.status == Status::interrupted) throw Stopped(StopCause::interrupt, again.reason);
  return {false,
          again.status == Status::equilibrium ? "the game does have a pure equilibrium" : again.reason};
}

}  // namespace

Certificate certify_commons(const Game& game, const Result& result, const SolveOptions& options,
                            const Resources& resources, Journal& journal, std::vector<double>& regrets) {
  const auto [apart, claim] = taken_apart(game, result);
  Certificate certificate = check_result(apart, claim, options, resources, journal, regrets);
  if (certificate.passed) {
    certificate.method.replace(0, certificate.method.find(';'),
                               is_exact(certificate)
                                   ? "strategies feasible, followers optimal, no better response"
                                   : "strategies feasible, followers optimal, no gain above the tolerance");
  }
  return certificate;
}

Certificate certify_infeasible(const Game& game, const SolveOptions& options, const Resources& resources,
                               Journal& journal) {
  Result claim;
  claim.status = Status::no_equilibrium;
  claim.proof = {ProofKind::infeasible_player, 0, {}, 0};
  Game joined{"", {together(game.commons)}, {}};
  joined.players[0].name = "all leaders";
  std::vector<double> regrets;
  Certificate certificate = check_result(joined, claim, options, resources, journal, regrets);
  if (!certificate.passed)
    certificate.method =
        "some strategies keep all constraints, and nothing else rules out a mixed equilibrium";
  return certificate;
}

Certificate verify_commons(const Game& game, const Result& result, const SolveOptions& options,
                           const Resources& resources) {
  if (result.status == Status::no_equilibrium) return verify_absence(game, result.proof, options, resources);
  Result sorted = result;
  // However unlikely a strategy is, a rival's deviation has to be feasible against it.
  const auto is_unplayed = [](const SupportPoint& point) {
    return !(point.probability >= tol::tiny_probability);
  };
  for (const PlayerResult& player : result.players) {
    if (player.support.empty() || std::ranges::any_of(player.support, is_unplayed))
      return {false, fmt::format("'{}' needs strategies that each have a probability of at least {:g}",
                                 player.name, tol::tiny_probability)};
  }
  if (!sort_responses(game.commons, sorted))
    return {false, "there is not exactly one response to each combination of strategies"};
  for (int v = 0; v < length(result.common_variables); ++v) {
    const std::size_t place = game.commons.starts.back() + v;
    if (place >= game.commons.whole.variables.size() ||
        result.common_variables[v] != game.commons.whole.variables[place].name)
      return {false,
              fmt::format("the game has no common variable '{}' in that place", result.common_variables[v])};
  }
  Journal journal;
  std::vector<double> regrets;
  Certificate certificate = certify_commons(game, sorted, options, resources, journal, regrets);
  if (certificate.passed && !is_exact(certificate) &&
      max_norm(regrets) > (1 + tol::least_size) * result.epsilon)
    return {false, fmt::format("a leader can gain {:.6g}, which is more than epsilon", max_norm(regrets))};
  return certificate;
}

}  // namespace nasp
