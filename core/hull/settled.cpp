#include "core/hull/settled.hpp"

namespace nasp {

Settled::Settled(const std::vector<Block>& blocks, int players) : columns_(players) {
  // Candidates come from a player's first point. Images are in the order of the columns.
  std::vector<std::vector<Term>> values(players);
  std::vector<bool> seen(players);
  for (const Block& block : blocks) {
    for (const BlockColumn& column : block.columns) {
      if (column.weight != 1 || seen[block.player]) continue;
      values[block.player] = column.image;
      seen[block.player] = true;
    }
  }
  for (const Block& block : blocks) {
    for (const BlockColumn& column : block.columns) {
      std::erase_if(values[block.player], [&](const Term& value) {
        const auto found =
            std::lower_bound(column.image.begin(), column.image.end(), Term{value.index, -infinity});
        const double here =
            found != column.image.end() && found->index == value.index ? found->coefficient : 0;
        return std::abs(here - column.weight * value.coefficient) > tol::recomputed * std::abs(here);
      });
    }
  }
  for (int i = 0; i < players; ++i) {
    for (const Term& value : values[i]) columns_[i].push_back(value.index);
  }
}

void Settled::clear(int player, std::span<double> cost) const {
  for (const int column : columns_[player]) cost[column] = 0;
}

Game Settled::cleared(Game game) const {
  for (int i = 0; i < length(game.players); ++i) clear(i, game.players[i].cost);
  return game;
}

}  // namespace nasp
