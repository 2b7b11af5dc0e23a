#include "core/prepare/commons.hpp"

#include <utility>

#include "core/check/alone.hpp"
#include "core/prepare/conditions.hpp"
#include "core/prepare/kkt.hpp"
#include "core/prepare/residues.hpp"

namespace nasp {
namespace {

Game for_units(const Commons& commons) {
  const Game game{"", {as_one_player(commons)}, {}};
  return without_residues(game).value_or(game);
}

bool responds_convexly(const Searched& problem) {
  const auto is_determined = [&](int column) { return problem.conditions[column] >= 0; };
  return std::ranges::all_of(reactions_in(problem), [&](const check::Reaction& reaction) {
    const auto dependence = check::dependence_of(problem, reaction);
    return dependence && std::ranges::none_of(dependence->seen, is_determined);
  });
}

/// A variable with one value needs one multiplier of any sign, and no pair.
void unpair_fixed(Lpcc& problem) {
  const auto is_fixed = [&](const Pair& pair) {
    return problem.range(pair.first).lower == problem.range(pair.first).upper;
  };
  for (const Pair& pair : problem.pairs) {
    if (is_fixed(pair))
      problem.relaxation.columns[pair.second.index] = pair.first.to_upper ? exactly(0) : unrestricted;
  }
  std::erase_if(problem.pairs, is_fixed);
}

}  // namespace

WorkingCommons::WorkingCommons(const Commons& original)
    : together_(for_units(original)),
      working_(together_),
      commons_{working_.game().players.front(), original.starts, original.own_followers, {}} {
  Player& whole = commons_.whole;
  whole.variables.resize(original.whole.variables.size());
  whole.cost.assign(whole.variables.size(), 0);
  whole.lifted.clear();
  whole.external.clear();
  auto row = whole.constraints.begin() + length(original.whole.constraints);
  for (const Leader& leader : original.leaders) {
    commons_.leaders.push_back(working_cost(leader, cost_units_.emplace_back()));
    cost_constants_.push_back(std::exchange(commons_.leaders.back().constant, 0));
    commons_.leaders.back().constraints.assign(row, row + length(leader.constraints));
    row += length(leader.constraints);
  }
  whole.constraints.resize(original.whole.constraints.size());
}

Leader WorkingCommons::working_cost(const Leader& function, double& unit) const {
  std::vector<Image> images;
  for (int v = 0; v < length(commons_.whole.variables); ++v) {
    const bool is_fixed = commons_.whole.variables[v].bounds == exactly(0);
    images.push_back({is_fixed ? -1 : v, working_.units()[{0, v}], working_.origins()[{0, v}]});
  }
  Leader cost = substituted({function.constant, function.linear, function.products, {}}, images);
  double largest = largest_coefficient(cost.linear) / typical_size;
  for (const Product& product : cost.products) largest = std::max(largest, std::abs(product.coefficient));
  unit = power_of_two(largest);
  for (Term& term : cost.linear) term.coefficient /= unit;
  for (Product& product : cost.products) product.coefficient /= unit;
  cost.constant /= unit;
  return cost;
}

std::vector<double> WorkingCommons::to_original(std::span<const double> values, int first) const {
  std::vector<double> original;
  for (int v = first; v < first + length(values); ++v) {
    const Variable& variable = commons_.whole.variables[v];
    double value = values[v - first];
    if (variable.step != 0) value = variable.step * std::round(value / variable.step);
    for (const double target : {0.0, variable.bounds.lower, variable.bounds.upper})
      value = std::abs(value - target) <= tol::snap ? target : value;
    original.push_back(working_.to_original({0, v}, value));
  }
  return original;
}

Problem problem_of(const Commons& commons) {
  const Player all = together(commons);
  KktSystem system = plain_system(all);
  system.problem.relaxation.scale_rows();
  Problem problem{{system.problem, {}}, {}, {}, commons};
  problem.conditions = conditions_of(all, system, problem.lpcc.relaxation);
  if (!responds_convexly(problem)) problem.conditions.clear();
  unpair_fixed(problem.lpcc);
  return problem;
}

}  // namespace nasp
