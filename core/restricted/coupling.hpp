#pragma once

#include <optional>

#include "core/model/game.hpp"

namespace nasp {

/// The structure of a game whose players meet only through prices, each of which multiplies exactly what its
/// market clears: weights[i] * (i's price terms) = -sum over m of units[m] * price[m] * (i's excess supply in
/// m). Its equilibria minimize the weighted price-free costs subject to clearing, with units * prices as
/// duals.
struct Coupling {
  /// Weighted costs of the first player in each connected part are about this large.
  static constexpr double typical_cost = 512;

  std::vector<double> weights;
  std::vector<double> units;
};

std::optional<Coupling> price_coupling(const Game& game);

/// Whether some player's unit costs depend on another player's variables.
bool has_direct_interactions(const Game& game);

/// Whether each player has a problem of its own, as a bilevel program does: no market, and no interaction.
inline bool is_separable(const Game& game) { return game.markets.empty() && !has_direct_interactions(game); }

}  // namespace nasp
