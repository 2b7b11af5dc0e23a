#pragma once

#include "core/restricted/polymatrix.hpp"

namespace nasp {

struct PathEnd {
  bool arrived = false;         ///< Whether it is at the game itself, rather than out of pivots.
  std::vector<double> weights;  ///< Unchecked.
};

/// Follows the equilibria of the game with s * cover added to its costs, from a large s to 0. This is Lemke's
/// path and, if `cover` holds the costs against a prior, the linear tracing procedure.
///
/// The cover must be generic. Then no game has a tie in the ratio test while s > 0, and the path cannot
/// cycle. Each player needs a point. Nothing is returned if rounding loses the path.
std::optional<PathEnd> trace(const Polymatrix& game, std::span<const double> cover, std::int64_t most_pivots);

/// The weights of an equilibrium. The first path is traced from `prior`, the costs of the points against a
/// guess. Paths differ widely in length, so a long one is given up for one from a better guess.
std::optional<std::vector<double>> trace_with_restarts(const Polymatrix& game, std::vector<double> prior,
                                                       std::uint64_t seed);

}  // namespace nasp
