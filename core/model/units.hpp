#pragma once

#include <optional>

#include "core/model/game.hpp"

namespace nasp {

/// A game in which variables that only take tiny values are counted in smaller units, as tolerances are
/// absolute near 0. Units are powers of two, so nothing is rounded; objectives and prices keep their values.
class WorkingGame {
 public:
  /// The game must outlive this.
  explicit WorkingGame(const Game& game);

  [[nodiscard]] const Game& game() const { return rescaled_ ? *rescaled_ : original_; }
  /// For each variable of a player, the original value of a working value of 1.
  [[nodiscard]] const std::vector<double>& units(int player) const { return units_.means[player]; }
  /// The same function of the working variables.
  [[nodiscard]] Linear rescale(Linear function) const;

 private:
  void rescale(Player& player, int index) const;

  const Game& original_;
  Profile units_;
  std::optional<Game> rescaled_;
};

}  // namespace nasp
