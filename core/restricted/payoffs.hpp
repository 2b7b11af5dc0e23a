#pragma once

#include <optional>

#include "core/hull/block.hpp"
#include "core/lp/answer.hpp"

namespace nasp {

/// The costs of a game over points and rays, numbered as the blocks list them.
class Payoffs {
 public:
  /// Nothing is returned if a block is more than points and rays, or they are too many for a dense table.
  /// The blocks must outlive the payoffs.
  static std::optional<Payoffs> of(const Game& game, const std::vector<Block>& blocks, Context context = {});

  [[nodiscard]] int size() const { return length(players_); }
  [[nodiscard]] int player(int a) const { return players_[a]; }
  [[nodiscard]] const BlockColumn& column(int a) const { return *columns_[a]; }
  /// Whether there are only points, and no markets.
  [[nodiscard]] bool is_polymatrix() const { return polymatrix_; }
  /// What a costs its player if nobody else does anything.
  [[nodiscard]] double alone(int a) const { return alone_[a]; }
  /// What a unit of b adds to that.
  [[nodiscard]] double against(int a, int b) const { return against_[b * players_.size() + a]; }

 private:
  std::vector<int> players_;
  std::vector<const BlockColumn*> columns_;
  bool polymatrix_ = true;
  std::vector<double> alone_;
  std::vector<double> against_;
};

}  // namespace nasp
