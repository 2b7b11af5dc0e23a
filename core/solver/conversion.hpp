#pragma once

#include "core/equilibrium/result.hpp"
#include "core/prepare/units.hpp"

namespace nasp {

/// Puts the values and prices of a result of the original game into the terms of the working game.
void to_working(const WorkingGame& working, Result& result);

/// The reverse.
void to_original(const WorkingGame& working, Result& result);

/// Takes the independence from the certificate of a result unless the checker confirms that `searched` is the
/// original game in working units. It is the working game, or that without its far limits.
void confirm_substitution(const WorkingGame& working, const Game& searched, const Result& result,
                          Certificate& certificate);

}  // namespace nasp
