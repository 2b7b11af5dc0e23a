#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// Points alone come near an equilibrium of quadratic players only slowly. This keeps each support point of
/// the mixture on its face, and solves the conditions of an equilibrium there by Newton's method: each point
/// is stationary, all points of a player cost the same, and the markets clear. A point that meets a bound
/// goes on along it.
///
/// The result is made of strategies, but only best responses can tell whether it is an equilibrium. Nothing
/// is returned if the method does not converge.
std::optional<Mixture> polish(Run& run, const Mixture& mixture);

}  // namespace nasp
