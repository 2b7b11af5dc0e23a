#include "io/solve_instance.hpp"

#include <utility>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/equilibrium/reasons.hpp"
#include "core/equilibrium/state.hpp"
#include "core/model/dispatch.hpp"
#include "io/conflicts.hpp"
#include "io/formats/criterion.hpp"
#include "io/ranges.hpp"

namespace nasp {
namespace {

/// A warning for each option that is set, and that the algorithm has no use for.
Warnings idle_options(const SolveOptions& options) {
  const SolveOptions defaults;
  Warnings warnings;
  if (options.extend_count != defaults.extend_count && options.algorithm != Algorithm::inner)
    warnings.emplace_back("--extend-count has no effect without --algorithm inner");
  if (options.extend != defaults.extend &&
      (options.algorithm == Algorithm::full || options.algorithm == Algorithm::sgm))
    warnings.emplace_back("--extend has no effect under --algorithm full or sgm");
  return warnings;
}

/// Why there is no equilibrium, in the names and numbers of the instance.
std::string reason_in_own_terms(const Instance& instance, const Result& result, const Stop& stop) {
  if (result.proof.kind != ProofKind::infeasible_player && result.proof.kind != ProofKind::infeasible_game)
    return instance.market ? market_reason(*instance.market, result) : result.reason;
  if (instance.market) return conflict_of(*instance.market, result.proof.player);
  return conflict_of(instance.game, result.proof.player, stop).value_or(result.reason);
}

}  // namespace

SolveOptions options_for(const Instance& instance, const RunOptions& options) {
  if (options.hulls && instance.game.shares_followers()) {
    throw InputError(
        "--hulls: a game with common followers or shared constraints has no hulls to store, as each "
        "leader's feasible set depends on its rivals");
  }
  if (options.ranges) require_ranges_apply(instance.game, options.solver);
  SolveOptions solver = options.solver;
  if (solver.selection != Selection::minimum && solver.selection != Selection::maximum) return solver;
  try {
    solver.criterion = read_criterion(instance, options.criterion);
  } catch (const InputError& error) {
    throw InputError(
        std::string(solver.selection == Selection::minimum ? "--select-min: " : "--select-max: ") +
        error.what());
  }
  return solver;
}

std::optional<Instance> set_up(const Json& document, const SolveOptions& options,
                               const Environment& environment, Record& record) {
  const Stopwatch watch;
  const Stop stop(options.time_limit, environment.interrupted, environment.out_of_memory);
  std::optional<Instance> instance;
  try {
    const Stop::Scope scope(stop);
    instance = read_instance(document, record.scenario, record.warnings);
  } catch (const Stopped& stopped) {
    record.result = result_of(stopped, options);
    record.time_limit = options.time_limit;
  }
  for (std::string& warning : idle_options(options)) record.warnings.push_back(std::move(warning));
  record.result.seconds = watch.seconds();
  return instance;
}

void solve_instance(const Instance& instance, const RunOptions& options, Environment environment,
                    Record& record) {
  if (instance.with_residues && environment.state != nullptr && !environment.state->screens_sizes) {
    // An older checkpoint belongs to the game as it is written.
    Warnings ignored;
    std::erase_if(record.warnings, is_residue_warning);
    solve_instance(read_instance(*instance.with_residues, {}, ignored, Residues::kept), options, environment,
                   record);
    return;
  }
  const SolveOptions solver = options_for(instance, options);
  SolveState own_state;
  if (environment.state == nullptr) environment.state = &own_state;
  environment.state->seconds += std::exchange(record.result.seconds, 0);
  if (options.hulls) environment.systems = &record.systems;
  record.time_limit = solver.time_limit;
  record.result = solve(instance.game, solver, environment);
  if (options.hulls) record.pieces = environment.state->approximation.pieces;
  if (record.result.status == Status::no_equilibrium) {
    const Stop stop(solver.time_limit - record.result.seconds, environment.interrupted,
                    environment.out_of_memory);
    record.result.reason = reason_in_own_terms(instance, record.result, stop);
  }
  if (options.ranges && record.result.status == Status::equilibrium)
    add_ranges(instance, solver, environment, record);
  if (const PolicyResult& policy = record.result.policy; !policy.empty()) {
    const double share = policy.played.trickle * instance.game.dispatch->reference_price / policy.turnover;
    if (share > 0.01) {
      record.warnings.push_back(fmt::format(
          "under the tie rule, the buses themselves supply or take {:.0f}% of the load, at extreme prices. "
          "The network is very small, or its plants and links must deliver power that has nowhere to go or "
          "to come from",
          100 * share));
    }
  }
  if (!instance.market) return;
  for (const Setting& unit :
       {Setting{"Quantity", instance.market->quantity_unit}, {"Money", instance.market->money_unit}}) {
    if (!unit.value.empty()) record.units.push_back(unit);
  }
  record.countries = outcomes_of(*instance.market, instance.variables, record.result);
  if (std::any_of(record.countries.begin(), record.countries.end(), overstates_revenue)) {
    record.warnings.emplace_back(
        "a regulator's linear (McCormick) estimate of its tax revenue is over 25% too high, so its policy "
        "may "
        "not be the one that true revenue would lead to; set ExactRevenue to count the true one");
  }
}

}  // namespace nasp
