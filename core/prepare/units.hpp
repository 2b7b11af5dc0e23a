#pragma once

#include <optional>

#include "core/model/working.hpp"

namespace nasp {

/// A game as the solver sees it, which hardly depends on the units that it was written in.
///
/// Each variable is counted from an origin near its values, and each variable and price in a power of two
/// that suits its size. Fixed variables are substituted. Objectives and excess supplies keep their values:
/// each program that is made of them scales its own rows and costs. Products are lifted, and integer
/// followers are set apart; see Player::lifted and Player::integer_parts.
class WorkingGame {
 public:
  /// The game must outlive this. The flags are those of SolveState.
  explicit WorkingGame(const Game& game, bool finds_far_limits = true, bool screens_sizes = true);

  [[nodiscard]] const Game& original() const { return original_; }
  [[nodiscard]] const Game& game() const { return working_; }
  /// The same without its leaders' far limits, if it has any.
  [[nodiscard]] std::optional<Game> without_far_limits() const;
  /// An original value is origin + unit * the working value.
  [[nodiscard]] const Profile& origins() const { return origins_; }
  [[nodiscard]] const Profile& units() const { return units_; }

  [[nodiscard]] double to_working(Symbol symbol, double value) const;
  [[nodiscard]] double to_original(Symbol symbol, double value) const;
  /// The same function of the working variables. What is the same in all strategies is in its constant.
  [[nodiscard]] Linear ranking(Linear function) const;

 private:
  const Game& original_;
  Profile origins_;
  Profile units_;
  Profile far_distances_;  ///< In working units. Empty if no limit is far.
  Profile constant_;       ///< 1 for each variable that has one value in all strategies.
  Game working_;
};

/// A power of two near the largest coefficient of the market's excess supply.
double market_unit(const Market& market);

}  // namespace nasp
