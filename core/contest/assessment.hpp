#pragma once

#include "core/contest/contest.hpp"
#include "core/equilibrium/state.hpp"

namespace nasp {

/// Strategies with their regrets, and the best responses that show those.
struct Assessment {
  Assessment(Contest& contest, Strategies strategies);

  Standing standing;  ///< Without its responses.
  std::vector<Optimum> responses;
};

/// The same at their peaks, if that leaves no more regret.
Assessment polished(Contest& contest, Assessment rough);

/// Strategies with fewer points, which are easier to read, to polish and to certify. They have a regret of at
/// most `enough` if they can, and else the least that is found.
Assessment simplified(Contest& contest, const Assessment& whole, double enough);

}  // namespace nasp
