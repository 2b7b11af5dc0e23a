#pragma once

#include "core/check/feasibility.hpp"
#include "core/equilibrium/play.hpp"
#include "core/equilibrium/state.hpp"
#include "core/model/system.hpp"

namespace nasp {

/// The checker's adviser.
check::Advice advise_by_simplex(const Polyhedron& lp, std::span<const double> cost);

bool is_strategy(const Player& player, std::span<const double> x, double tolerance);

/// Clears the noise from a point. However small, a value may be real, so it has to remain a strategy.
void tidy(const Player& player, std::vector<double>& values);

/// Moves values and prices that are within rounding error of a bound, or of 0, onto it. False if none is.
bool clear_noise(const Game& game, Play& play);

/// Turns shares into support points, and merges those whose average is a pure strategy too.
///
/// A share of weight 0 is a ray. It is moved to a support point that stays feasible along it. Failing that,
/// it becomes a far point of tiny probability, and the play is a limit.
Play realize(const Game& game, const std::vector<KktSystem>& systems, const Mixture& mixture, bool careful);

}  // namespace nasp
