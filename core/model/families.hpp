#pragma once

#include <cstdint>

#include "core/model/game.hpp"

namespace nasp {

struct GameShape {
  int players = 3;
  int followers = 2;  ///< For each player, each with one variable.
  int variables = 2;  ///< Of each leader.
};

/// A general-sum game with bounded variables and feasible players, so with an equilibrium. It is the same for
/// the same seed on every platform.
Game random_game(const GameShape& shape, std::uint64_t seed);

struct KnapsackShape {
  int players = 2;
  int items = 10;
};

/// Each player packs a knapsack of its own from the same kinds of items. What an item is worth to it rises or
/// falls with each other player who packs that item too. Packing nothing is always feasible.
Game knapsack_game(const KnapsackShape& shape, std::uint64_t seed);

/// The paper's hardness reduction. The game has an equilibrium exactly when some integer s with
/// from <= s < from + 2^bits is not a sum of some of the items, all of them positive integers.
Game subset_sum_game(const std::vector<int>& items, int from, int bits);

}  // namespace nasp
