#include "core/prepare/commons.hpp"

#include <utility>

#include "core/check/alone.hpp"
#include "core/prepare/conditions.hpp"
#include "core/prepare/kkt.hpp"
#include "core/prepare/outline.hpp"
#include "core/prepare/residues.hpp"

namespace nasp {
namespace {

/// Each leader is one more follower here, so that its slopes in its own variables have a say in their sizes.
/// A sum of all objectives would mix their units.
Game for_units(const Commons& commons) {
  Game game{"", {together(commons)}, {}};
  for (int i = 0; i < length(commons.leaders); ++i) {
    Follower slopes{"", {}, commons.leaders[i].linear, commons.leaders[i].products, {}};
    for (int v = commons.starts[i]; v < commons.starts[i + 1]; ++v) slopes.variables.push_back(v);
    std::erase_if(slopes.linear, [&](Term term) { return !commons.is_of(i, term.index); });
    game.players[0].followers.push_back(std::move(slopes));
  }
  return without_residues(game).value_or(game);
}

/// Divides a cost by the unit in which its terms are about `typical_cost`, and returns that.
double level(Leader& cost) {
  double largest = largest_coefficient(cost.linear) / typical_size;
  for (const Product& product : cost.products) largest = std::max(largest, std::abs(product.coefficient));
  const double unit = power_of_two(largest);
  for (Term& term : cost.linear) term.coefficient /= unit;
  for (Product& product : cost.products) product.coefficient /= unit;
  cost.constant /= unit;
  return unit;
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
  whole.followers.resize(original.whole.followers.size());
  const std::vector<Constraint> rows = whole.constraints;
  whole.constraints.resize(original.whole.constraints.size());
  auto row = rows.begin() + length(whole.constraints);
  for (int i = 0; i < length(original.leaders); ++i) {
    const std::span own(row, original.leaders[i].constraints.size());
    row += length(own);
    Leader cost = converted(original.leaders[i], own);
    // What a leader cannot change has no say in its unit.
    std::erase_if(cost.linear, [&](Term term) { return original.is_of_rival(i, term.index); });
    cost_units_.push_back(level(cost));
    cost_constants_.push_back(std::exchange(cost.constant, 0));
    cost.constraints.assign(own.begin(), own.end());
    commons_.leaders.push_back(std::move(cost));
  }
}

Leader WorkingCommons::working_criterion(const Leader& function) const {
  Leader criterion = converted(function, together(commons_).constraints);
  level(criterion);
  return criterion;
}

/// In working variables, without those to which the game's constraints and these leave one value.
Leader WorkingCommons::converted(const Leader& function, std::span<const Constraint> constraints) const {
  Game kept{"", {commons_.whole}, {}};
  kept.players[0].constraints.insert(kept.players[0].constraints.end(), constraints.begin(),
                                     constraints.end());
  const Outline outline(kept);
  std::vector<Image> images;
  for (int v = 0; v < outline.size(); ++v) {
    const auto [lower, upper] = outline.ranges[v];
    const double unit = working_.units()[{0, v}];
    images.push_back(
        {lower == upper ? -1 : v, unit, working_.origins()[{0, v}] + (lower == upper ? unit * lower : 0)});
  }
  return substituted({function.constant, function.linear, function.products, {}}, images);
}

std::vector<double> WorkingCommons::to_working(std::vector<double> values) const {
  for (int v = 0; v < length(values); ++v) values[v] = working_.to_working({0, v}, values[v]);
  return values;
}

std::vector<double> WorkingCommons::to_original(std::span<const double> values, int first) const {
  std::vector<double> original;
  for (int v = first; v < first + length(values); ++v)
    original.push_back(working_.to_original(
        {0, v}, without_noise(commons_.whole.variables[v], values[v - first], tol::snap)));
  return original;
}

double without_noise(const Variable& variable, double value, double noise) {
  if (variable.step != 0) return variable.step * std::round(value / variable.step) + 0.0;
  for (const double target : {0.0, variable.bounds.lower, variable.bounds.upper})
    value = std::abs(value - target) <= noise ? target : value;
  return value;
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
