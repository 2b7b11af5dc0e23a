#include "core/restricted/payoffs.hpp"

namespace nasp {

std::optional<Payoffs> Payoffs::of(const Game& game, const std::vector<Block>& blocks) {
  constexpr int most_columns = 2500;
  Payoffs payoffs;
  payoffs.polymatrix_ = game.markets.empty();
  for (const Block& block : blocks) {
    if (!block.is_generated()) return std::nullopt;
    for (const BlockColumn& column : block.columns) {
      payoffs.players_.push_back(block.player);
      payoffs.columns_.push_back(&column);
      payoffs.alone_.push_back(dot(column.image, game.players[block.player].cost).beyond(data_error));
      payoffs.polymatrix_ = payoffs.polymatrix_ && column.weight == 1;
    }
  }
  if (payoffs.size() > most_columns) return std::nullopt;
  const std::size_t size = payoffs.players_.size();
  payoffs.against_.resize(size * size);
  for (std::size_t b = 0; b < size; ++b) {
    const int mover = payoffs.players_[b];
    std::vector<double> move(game.players[mover].variables.size());
    for (const Term& term : payoffs.columns_[b]->image) move[term.index] = term.coefficient;
    Profile effect = zero_profile(game);
    Profile gross = effect;
    for (std::size_t i = 0; i < game.players.size(); ++i) {
      for (const Interaction& term : game.players[i].interactions) {
        if (term.other.owner != mover) continue;
        effect.means[i][term.own] += term.coefficient * move[term.other.index];
        gross.means[i][term.own] += std::abs(term.coefficient * move[term.other.index]);
      }
    }
    for (std::size_t a = 0; a < size; ++a) {
      const std::vector<Term>& image = payoffs.columns_[a]->image;
      const int player = payoffs.players_[a];
      payoffs.against_[a * size + b] =
          Sum{dot(image, effect.means[player]).value, dot(image, gross.means[player]).size}.beyond(
              data_error);
    }
  }
  return payoffs;
}

}  // namespace nasp
