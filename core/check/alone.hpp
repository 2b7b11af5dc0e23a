#pragma once

#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"

// The bilevel program that a leader of a game with commons faces, once its rivals have chosen.

namespace nasp {

/// What takes the place of a variable: constant + factor * the variable `index`, if that is not -1.
struct Image {
  int index = -1;
  double factor = 1;
  double constant = 0;
};

/// The leader's objective and constraints with each variable replaced by its image.
Leader substituted(const Leader& leader, std::span<const Image> images);

/// Each combination of pure strategies, the last player's changing fastest, with its probability and the
/// values of all players one after another. The player `held`, if any, stays at its first strategy.
std::vector<SupportPoint> combinations(std::span<const Strategy> strategies, int held = -1);

/// The leader with its own followers, and with a copy of the common followers for each combination. Its own
/// variables come first, and then each copy's. An integer variable is counted in its steps.
Player alone(const Commons& commons, int leader, std::span<const SupportPoint> rivals);

inline double unit_alone(const Variable& variable) { return variable.step == 0 ? 1 : variable.step; }

/// The values of all variables once a leader has changed to a strategy of alone() against one combination.
std::vector<double> after_deviation(const Commons& commons, int leader, std::span<const double> values,
                                    std::span<const double> strategy);

/// The sum of the leaders' costs, without their constants.
Leader total_of(const Commons& commons);

/// Goes on to the next indices into the players' supports. False after the last.
bool next_combination(const Result& result, std::vector<int>& strategies);

/// All variables and followers under the constraints of all leaders: first the game's, then each leader's. It
/// has no objective and no name.
Player together(const Commons& commons);

/// The game in which each leader is alone against the others' strategies in a result, and that result as one
/// of this game. It is an equilibrium there exactly if it is one of the game with commons. The result must
/// have one response to each combination, in the order of combinations().
std::pair<Game, Result> taken_apart(const Game& game, const Result& result);

}  // namespace nasp
