#pragma once

#include "core/equilibrium/state.hpp"

namespace nasp {

/// Mixed strategies as explicit pure strategies and their probabilities, with the prices.
struct Play {
  std::vector<Strategy> strategies;
  std::vector<double> prices;
  bool limit = false;

  [[nodiscard]] bool pure() const {
    return std::all_of(strategies.begin(), strategies.end(), [](const Strategy& s) { return s.size() == 1; });
  }
  [[nodiscard]] Profile profile() const;
};

/// Replaces each of a player's values by convert(value, its variable's unit).
template <class Convert>
void convert_values(PlayerResult& player, std::span<const double> units, const Convert& convert) {
  const auto apply = [&](std::vector<double>& values) {
    for (std::size_t v = 0; v < std::min(values.size(), units.size()); ++v)
      values[v] = convert(values[v], units[v]);
  };
  apply(player.mean);
  for (SupportPoint& point : player.support) apply(point.values);
}

/// Turns shares into support points, and merges those whose average is a pure strategy too.
///
/// A share of weight 0 is a ray. It is moved to a support point that stays feasible along it. Failing that,
/// it becomes a far point of tiny probability, and the play is a limit.
Play realize(const Game& game, const std::vector<KktSystem>& systems, const Mixture& mixture, bool careful);

}  // namespace nasp
