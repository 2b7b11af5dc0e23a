#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// Lets the players of a game without markets respond in turn. Where they come to rest is a pure equilibrium,
/// found without hulls. Nothing found is no proof that there is none.
std::optional<Mixture> respond_in_turn(Run& run, Mixture mixture);

}  // namespace nasp
