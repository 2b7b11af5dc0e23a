#pragma once

#include <optional>

#include "core/base/linear.hpp"

namespace nasp {

/// A game in which each player mixes its points, and what a point costs is linear in the others' weights.
/// Tolerances assume that the largest entries are about 1.
struct Polymatrix {
  [[nodiscard]] int size() const { return length(owners); }
  /// What a unit of b adds to the cost of each point.
  [[nodiscard]] std::span<const double> effect(int b) const {
    return std::span(effects).subspan(b * owners.size(), owners.size());
  }
  /// What each point costs against these weights.
  [[nodiscard]] std::vector<double> costs(std::span<const double> weights) const;
  /// For each player, the first of its points with the least of these costs; -1 if it has none.
  [[nodiscard]] std::vector<int> cheapest(std::span<const double> costs) const;
  /// The weights without their rounding noise, if they are an equilibrium.
  [[nodiscard]] std::optional<std::vector<double>> checked(std::span<const double> weights) const;

  int players = 0;
  std::vector<int> owners;      ///< The player of each point.
  std::vector<double> alone;    ///< What each point costs if nobody else does anything.
  std::vector<double> effects;  ///< Of one point after another.
};

}  // namespace nasp
