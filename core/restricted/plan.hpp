#pragma once

#include <array>
#include <string_view>

#include "core/restricted/coupling.hpp"

namespace nasp {

/// docs/algorithms.md describes each under its name.
enum class Method : std::uint8_t {
  // What the loop adds to the hulls.
  best_responses,
  inner,
  full,
  sgm,
  // How it solves a restricted game, and improves the solution.
  clearing_lp,
  cbc,
  lemke,
  lcp_branching,
  polishing,
  // How the equilibrium that the options ask for is found from any.
  turns,
  joint_search,
  positions,
  nudges,
  optimal_faces,
  lcp_solutions,
  // Ways to run all of that.
  without_far_limits,
  with_far_limits,
  careful,
  second_solve,
  // The structure that the search of a best response uses.
  blocks,
  linked_blocks,
  following,
  // What a game with commons has besides turns and following.
  mixing,
  cells,
  undercutting,
  // What a policy game has besides turns, mixing and following.
  typical_hours,
  correcting,
  least_regret,
  // What the search of a best response has for followers with integer variables.
  replies
};

inline constexpr std::array<std::string_view, 29> method_names{
    "best_responses",  "inner",         "full",          "sgm",
    "clearing_lp",     "cbc",           "lemke",         "lcp_branching",
    "polishing",       "turns",         "joint_search",  "positions",
    "nudges",          "optimal_faces", "lcp_solutions", "without_far_limits",
    "with_far_limits", "careful",       "second_solve",  "blocks",
    "linked_blocks",   "following",     "mixing",        "cells",
    "undercutting",    "typical_hours", "correcting",    "least_regret",
    "replies"};

/// Adds a method to those that have run, unless it is among them.
inline void note(Method method, std::vector<std::string>& methods) {
  const std::string_view name = method_names.at(static_cast<std::size_t>(method));
  if (std::find(methods.begin(), methods.end(), name) == methods.end()) methods.emplace_back(name);
}

/// What the structure of a game and the options decide about a solve; see solver/planning.hpp.
struct Plan {
  std::optional<Coupling> coupling;
  Method loop = Method::best_responses;
  /// In the order in which they are tried. Each but the last may give up.
  std::vector<Method> restricted;
  std::vector<Method> refinement;
  bool polishes = false;  ///< Whether restricted solutions are polished, as those of quadratic leaders need.
  bool lists =
      true;  ///< Whether the loop may list polyhedra where it cannot tell which strategies are missing.
  bool careful = false;   ///< Whether LPs are solved more tightly, and nothing starts from earlier answers.
  double least_gain = 0;  ///< The relative gain that counts as a deviation.

  [[nodiscard]] bool has(Method method) const {
    return std::count(refinement.begin(), refinement.end(), method) > 0;
  }
  [[nodiscard]] bool has_clearing_lp() const { return restricted.front() == Method::clearing_lp; }
};

}  // namespace nasp
