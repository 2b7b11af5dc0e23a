#include "core/restricted/payoffs.hpp"

namespace nasp {

std::optional<Payoffs> Payoffs::of(const Game& game, const std::vector<Block>& blocks, Context context) {
  constexpr int most_columns = 2500;
  Payoffs payoffs;
  payoffs.polymatrix_ = game.markets.empty();
  for (const Block& block : blocks) {
    if (!block.is_generated()) return std::nullopt;
    for (const BlockColumn& column : block.columns) {
      payoffs.players_.push_back(block.player);
      payoffs.columns_.push_back(&column);
      payoffs.alone_.push_back(dot(column.image, game.players[block.player].cost).beyond(tol::data));
      payoffs.polymatrix_ = payoffs.polymatrix_ && column.weight == 1;
    }
  }
  if (payoffs.size() > most_columns) return std::nullopt;
  std::vector<int> first_places{0};
  // For each player, the products of a place among all players' variables and one of its own.
  std::vector<std::vector<Product>> influences(game.players.size());
  for (const Player& player : game.players) {
    for (const auto& [own, other, coefficient] : player.interactions) {
      if (other.owner >= 0)
        influences[other.owner].push_back({first_places.back() + own, other.index, coefficient});
    }
    first_places.push_back(first_places.back() + length(player.variables));
  }
  payoffs.against_.reserve(payoffs.players_.size() * payoffs.players_.size());
  for (int b = 0; b < payoffs.size(); ++b) {
    context.check();
    std::vector<double> move(game.players[payoffs.player(b)].variables.size());
    for (const Term& term : payoffs.column(b).image) move[term.index] = term.coefficient;
    std::vector<Sum> effects(first_places.back());
    for (const auto& [place, other, coefficient] : influences[payoffs.player(b)])
      effects[place].add(coefficient * move[other]);
    for (int a = 0; a < payoffs.size(); ++a) {
      Sum cost;
      for (const Term& term : payoffs.column(a).image) {
        const Sum& effect = effects[first_places[payoffs.player(a)] + term.index];
        cost.value += term.coefficient * effect.value;
        cost.size += std::abs(term.coefficient) * effect.size;
      }
      payoffs.against_.push_back(cost.beyond(tol::data));
    }
  }
  return payoffs;
}

}  // namespace nasp
