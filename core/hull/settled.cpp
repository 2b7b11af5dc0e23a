#include "core/hull/settled.hpp"

namespace nasp {

Settled::Settled(const std::vector<Block>& blocks, int players) : values_(players) {
  // Candidates come from a player's first point. Images are in the order of the columns.
  std::vector<bool> seen(players);
  for (const Block& block : blocks) {
    const auto point = std::ranges::find(block.columns, 1.0, &BlockColumn::weight);
    if (point == block.columns.end() || seen[block.player]) continue;
    values_[block.player] = point->image;
    seen[block.player] = true;
  }
  for (const Block& block : blocks) {
    for (const BlockColumn& column : block.columns) {
      std::vector<Term>& values = values_[block.player];
      if (column.weight == 0) {
        // Such columns are many and short.
        for (const Term& move : column.image) {
          const auto found = std::ranges::lower_bound(values, move.index, {}, &Term::index);
          if (found != values.end() && found->index == move.index && move.coefficient != 0)
            values.erase(found);
        }
        continue;
      }
      std::erase_if(values, [&](const Term& value) {
        const auto found =
            std::lower_bound(column.image.begin(), column.image.end(), Term{value.index, -infinity});
        const double here =
            found != column.image.end() && found->index == value.index ? found->coefficient : 0;
        return std::abs(here - column.weight * value.coefficient) > tol::recomputed * std::abs(here);
      });
    }
  }
}

void Settled::clear(int player, std::span<double> cost) const {
  for (const Term& value : values_[player]) cost[value.index] = 0;
}

double Settled::extra_cost(int player, std::span<const double> cost, std::span<const double> mean) const {
  Sum sum;
  for (const auto& [column, value] : values_[player])
    sum.add(cost[column] * Sum{mean[column] - value, std::abs(value)}.beyond(tol::solved));
  return sum.beyond(tol::solved);
}

Game Settled::cleared(Game game) const {
  for (int i = 0; i < length(game.players); ++i) clear(i, game.players[i].cost);
  return game;
}

}  // namespace nasp
