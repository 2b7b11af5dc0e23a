#pragma once

#include "core/equilibrium/result.hpp"
#include "core/prepare/units.hpp"

namespace nasp {

/// Puts the values and prices of a result of the original game into the terms of the working game.
void to_working(const WorkingGame& working, Result& result);

/// The reverse.
void to_original(const WorkingGame& working, Result& result);

}  // namespace nasp
