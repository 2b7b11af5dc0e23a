#pragma once

#include <optional>

#include "core/equilibrium/state.hpp"

namespace nasp {

/// An equilibrium of the game over points and rays, by Lemke's method.
///
/// Without rays and markets, the game is a polymatrix game, in which every path leads to an equilibrium. The
/// first is traced from `prior`, if given, so that the loop's next equilibrium tends to be near its last.
/// Nothing found is no proof that there is none.
std::optional<Mixture> solve_by_lemke(const Game& game, const std::vector<Block>& blocks,
                                      const Profile& prior, std::uint64_t seed, Context context);

}  // namespace nasp
