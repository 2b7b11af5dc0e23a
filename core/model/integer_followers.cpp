#include "core/model/integer_followers.hpp"

#include <map>
#include <utility>

#include <fmt/format.h>

namespace nasp {
namespace {

constexpr double most_steps = 1 / tol::few_digits;

/// The least factor that makes a positive number whole, by its continued fraction; or infinity.
double denominator_of(double ratio) {
  double before = 0;
  double factor = 1;
  double rest = ratio;
  while (!(std::abs(std::remainder(ratio * factor, 1.0)) <= tol::recomputed * ratio * factor)) {
    rest = 1 / (rest - std::floor(rest));
    factor = std::floor(rest) * factor + std::exchange(before, factor);
    if (!(factor <= most_steps)) return infinity;
  }
  return factor;
}

/// The place among the follower's variables of one that the constraint holds, or -1.
int own_in(const Follower& follower, const Constraint& constraint) {
  for (const Term& term : constraint.terms) {
    if (const int own = follower.position(term.index); own >= 0) return own;
  }
  return -1;
}

void add_integer_parts(const Follower& follower, Player& player) {
  const std::vector<int> part_of = parts_of(follower);
  std::map<int, Follower> parts;
  for (int k = 0; k < length(part_of); ++k) parts[part_of[k]].variables.push_back(follower.variables[k]);
  for (const Term& term : follower.linear) {
    if (const int own = follower.position(term.index); own >= 0) parts[part_of[own]].linear.push_back(term);
  }
  for (const Constraint& constraint : follower.constraints) {
    if (const int own = own_in(follower, constraint); own >= 0)
      parts[part_of[own]].constraints.push_back(constraint);
  }
  for (auto& [first, part] : parts) {
    part.name = follower.name;
    if (has_integers(player, part)) player.integer_parts.push_back(std::move(part));
  }
}

}  // namespace

bool has_integers(const Player& player, const Follower& follower) {
  return std::ranges::any_of(follower.variables, [&](int v) { return player.variables[v].step != 0; });
}

const Follower* integer_follower(const Player& player) {
  if (!player.integer_parts.empty()) return player.integer_parts.data();
  const auto found =
      std::ranges::find_if(player.followers, [&](const Follower& one) { return has_integers(player, one); });
  return found == player.followers.end() ? nullptr : &*found;
}

double common_step(std::span<const double> values) {
  const double largest = max_norm(values);
  double steps = 1;
  for (const double value : values) {
    steps *= value == 0 ? infinity : denominator_of(std::abs(value) / largest * steps);
    if (steps > most_steps) return 0;
  }
  return largest / steps;
}

std::string objective_fault(const Player& player, const Follower& follower) {
  for (const auto& [first, second, coefficient] : follower.products) {
    const bool owns_first = follower.position(first) >= 0;
    if (!owns_first && follower.position(second) < 0) continue;
    const Variable& other = player.variables[owns_first ? second : first];
    const bool reacts = other.follower != Variable::of_leader &&
                        follower.position(owns_first ? second : first) < 0 &&
                        has_integers(player, player.followers[other.follower]);
    return fmt::format(
        "the objective has the term {}*{}, but {}", player.variables[first].name,
        player.variables[second].name,
        reacts
            ? fmt::format("followers with integer variables cannot react to each other, as they may have no "
                          "pure equilibrium. Join it with '{}' in one follower, or make both leaders",
                          player.followers[other.follower].name)
            : "a follower with integer variables needs a linear objective. Write a curved cost in linear "
              "pieces, and a product with a binary variable of the leader as a new variable of the follower, "
              "which constraints hold to that product");
  }
  return "";
}

std::string constraint_fault(const Player& player, const Follower& follower, const Constraint& constraint) {
  if (own_in(follower, constraint) < 0) return "";
  std::vector<double> coefficients;
  std::string names;
  for (const auto& [v, coefficient] : constraint.terms) {
    const Variable& variable = player.variables[v];
    if (follower.position(v) >= 0 || variable.bounds.lower == variable.bounds.upper) continue;
    if (variable.step == 0) {
      return fmt::format(
          "a constraint has the leader's continuous variable '{0}', but a follower with integer variables "
          "may have only integer ones there, or the leader's best choice may not exist. Declare '{0}' "
          "integer, in a unit that is fine enough, or pass --relax-integers",
          variable.name);
    }
    coefficients.push_back(coefficient);
    if (coefficients.size() <= 3) names += (names.empty() ? "'" : ", '") + variable.name + "'";
  }
  if (coefficients.empty() || common_step(coefficients) > 0) return "";
  return fmt::format(
      "in a constraint of a follower with integer variables, the coefficients of the leader's variables "
      "({}{}) must scale to whole numbers of at most a million. Round them to fewer digits, or lower a big M",
      names, coefficients.size() > 3 ? " and others" : "");
}

void set_integer_parts_apart(Player& player) {
  for (Follower& follower : player.followers) {
    if (!has_integers(player, follower)) continue;
    add_integer_parts(follower, player);
    for (const int v : std::exchange(follower.variables, {})) {
      if (player.variables[v].step == 0) follower.variables.push_back(v);
      if (player.variables[v].step != 0) player.variables[v].follower = Variable::of_leader;
    }
    for (Constraint& constraint : std::exchange(follower.constraints, {}))
      (own_in(follower, constraint) < 0 ? player.constraints : follower.constraints)
          .push_back(std::move(constraint));
  }
}

}  // namespace nasp
