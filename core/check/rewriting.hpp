#pragma once

#include "core/check/conditions.hpp"
#include "core/check/convexity.hpp"

// What the followers' identities are used for.

namespace nasp::check {

/// Whether the products, and their rewritten form, are those of the player wherever the conditions hold,
/// and that form is convex once its concave squares are added.
bool rewrites(const Player& player, const Conditions& conditions, const Quadratic& quadratic,
              const Meanings& meanings);

/// Sets `row` to a linear function that the identity shows to be at least 0. False if it shows none.
///
/// In the identity's product of a multiplier and a variable, the variable gives way to one of its bounds.
bool derive_duality(const Conditions& conditions, const Identity& identity, Combination& row);

}  // namespace nasp::check
