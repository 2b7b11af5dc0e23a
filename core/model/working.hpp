#pragma once

#include "core/model/game.hpp"

// What holds of every working game; see prepare/units.hpp.

namespace nasp {

/// About how large the variables and prices of a working game are.
inline constexpr double typical_size = 16;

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

}  // namespace nasp
