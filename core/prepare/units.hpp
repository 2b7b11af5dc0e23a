#pragma once

#include <optional>

#include "core/model/game.hpp"

namespace nasp {

/// About how large the variables and prices of a working game are.
inline constexpr double typical_size = 16;

/// A game as the solver sees it, which hardly depends on the units that it was written in.
///
/// Each variable is counted from an origin near its values, and each variable and price in a power of two
/// that suits its size. Fixed variables are substituted. Objectives and excess supplies keep their values:
/// each program that is made of them scales its own rows and costs. Products are lifted; see Player::lifted.
class WorkingGame {
 public:
  /// The game must outlive this. Without `finds_far_limits`, no limit counts as far; see far_limits.hpp.
  explicit WorkingGame(const Game& game, bool finds_far_limits = true);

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

/// The size of a product's factor, as far as it tells how exact the product is. Products of variables far out
/// are large where their sum is not, as when a country imports to export again.
inline double factor_size(double value) { return std::min(std::abs(value), 100 * typical_size); }

/// The size of the terms of a working player's products.
inline double size_of(std::span<const Product> products, std::span<const double> x) {
  double size = 0;
  for (const auto& [first, second, coefficient] : products)
    size += std::abs(coefficient) * factor_size(x[first]) * factor_size(x[second]);
  return size;
}

/// The sum of a working player's products, or 0 if that is rounding error.
inline double lifted_value(std::span<const Product> products, std::span<const double> x) {
  return Sum{evaluate(products, x).value, size_of(products, x)}.beyond(tol::rounding);
}

/// Sets the variable of a working player's products, if it has one, from its other variables.
inline void relift(const Player& player, std::span<double> values) {
  if (!player.lifted.empty()) values.back() = lifted_value(player.lifted, values);
}

/// A power of two near the largest coefficient of the market's excess supply.
double market_unit(const Market& market);

}  // namespace nasp
