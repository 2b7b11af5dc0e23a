#pragma once

#include <optional>

#include "core/check/combination.hpp"
#include "core/model/game.hpp"
#include "core/model/problem.hpp"
#include "core/model/system.hpp"

namespace nasp::check {

/// The derivative of a follower's objective in each of its variables.
std::vector<Constraint> slopes_of(const Follower& follower);

/// A player's constraints and its followers' KKT conditions, built anew from the player. Every strategy meets
/// them with some multipliers.
///
/// Quantity v is the player's variable v. Those of the multipliers follow, numbered as their columns are.
struct Conditions {
  /// A bound or a constraint of a follower.
  struct Restriction {
    Slack place;  ///< A variable, or a row of `lp`.
    const Constraint* row = nullptr;
    Term unit_term;  ///< The one term of a bound's slack.
    double constant = 0;
    int follower = 0;
    int own = -1;  ///< One of the follower's variables in it.
    int multiplier = 0;
    double unit = 1;

    /// Its slack is these plus the constant.
    [[nodiscard]] std::span<const Term> terms() const {
      return row != nullptr ? std::span(row->terms) : std::span(&unit_term, 1);
    }
    [[nodiscard]] bool is_equality() const { return row != nullptr && row->equality; }
  };

  /// The leader's constraints, and then each follower's constraints and stationarity rows.
  Polyhedron lp;
  std::vector<Restriction> restrictions;
  std::vector<int> stationarity;  ///< The row of each variable, or -1.

  /// The terms of an identity, which add up to 0 where the conditions hold. A factor -1 is the number 1.
  [[nodiscard]] std::vector<Product> terms_of(const Identity& identity) const;
};

/// The system only numbers the multipliers and gives their units. Nothing is returned unless each has a
/// column of its own below `columns`, and a positive unit.
std::optional<Conditions> conditions_of(const Player& player, const KktSystem& system, int columns);

/// Whether the other restrictions of each follower imply those that are marked, wherever the variables
/// that it does not choose are within their bounds. The marked ones then need no multiplier.
bool are_redundant(const Player& player, const Conditions& conditions, const std::vector<bool>& marked);

}  // namespace nasp::check
