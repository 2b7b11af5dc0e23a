#pragma once

#include <optional>

#include "core/hull/block.hpp"
#include "core/lp/answer.hpp"

namespace nasp {

/// A game in which each player mixes its points, and what a point costs is linear in the others' weights.
/// Tolerances assume that the largest entries are about 1.
struct Polymatrix {
  [[nodiscard]] int size() const { return length(owners); }
  /// What a unit of b adds to the cost of each point.
  [[nodiscard]] std::span<const double> effect(int b) const {
    return std::span(effects).subspan(b * owners.size(), owners.size());
  }
  /// What a unit of b adds to the cost of a.
  [[nodiscard]] double against(int a, int b) const { return effects[b * owners.size() + a]; }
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

/// The costs of a game over points and rays, numbered as the blocks list them.
struct Payoffs : Polymatrix {
  std::vector<const BlockColumn*> columns;
  bool is_polymatrix = true;  ///< Whether there are only points, and no markets.
};

/// Nothing is returned if a block is more than points and rays, or they are too many for a dense table.
/// The blocks must outlive the payoffs.
std::optional<Payoffs> payoffs_of(const Game& game, const std::vector<Block>& blocks);

}  // namespace nasp
