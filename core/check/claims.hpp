#pragma once

#include <optional>

#include "core/equilibrium/play.hpp"

// What a result says besides its strategies, and whether that is so.

namespace nasp {

/// Whether a point of tiny probability stands for a ray: it is so far along one that it moves the mean.
bool has_far_point(const Game& game, const Play& play);

/// Whether Nash's theorem promises an equilibrium: no markets, and hulls that are bounded and not empty.
bool must_have_equilibrium(const Game& game);

/// Throws InputError unless the result has as many players, variables and prices as the game.
void require_shape(const Game& game, const Result& result);

/// A name in the result that is not the game's. Names that are left empty claim nothing.
std::optional<std::string> misnaming(const Game& game, const Result& result);

/// A flag, mean, objective or regret that the play and its true `regrets` do not bear out.
/// The result as it was `written` for the `original` game tells how exact its objectives can be.
std::optional<std::string> misreport(const Game& game, const Result& result, const Play& play,
                                     std::span<const double> regrets, const Game& original,
                                     const Result& written);

}  // namespace nasp
