#include "io/solve_instance.hpp"

#include "core/base/error.hpp"
#include "core/equilibrium/state.hpp"
#include "io/formats/criterion.hpp"

namespace nasp {

SolveOptions options_for(const Instance& instance, const RunOptions& options) {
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

void solve_instance(const Instance& instance, const RunOptions& options, Environment environment,
                    Record& record) {
  const SolveOptions solver = options_for(instance, options);
  SolveState own_state;
  if (environment.state == nullptr) environment.state = &own_state;
  if (options.hulls) environment.systems = &record.systems;
  record.time_limit = solver.time_limit;
  record.result = solve(instance.game, solver, environment);
  if (options.hulls) record.pieces = environment.state->approximation.pieces;
  if (!instance.market) return;
  for (const Setting& unit :
       {Setting{"Quantity", instance.market->quantity_unit}, {"Money", instance.market->money_unit}}) {
    if (!unit.value.empty()) record.units.push_back(unit);
  }
  if (record.result.status == Status::no_equilibrium)
    record.result.reason = market_reason(*instance.market, record.result);
  record.countries = outcomes_of(*instance.market, instance.variables, record.result);
  if (std::any_of(record.countries.begin(), record.countries.end(), overstates_revenue)) {
    record.warnings.emplace_back(
        "a regulator's linear (McCormick) estimate of its tax revenue is over 25% too high, so its policy "
        "may "
        "not be the one that true revenue would lead to; set ExactRevenue to count the true one");
  }
}

}  // namespace nasp
