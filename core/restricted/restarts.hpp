#pragma once

#include "core/lp/answer.hpp"
#include "core/restricted/polymatrix.hpp"

namespace nasp {

/// The weights of an equilibrium. The first path is traced from `prior`, the costs of the points against a
/// guess. Paths differ widely in length, so a long one is given up for one from a better guess.
std::optional<std::vector<double>> trace_with_restarts(const Polymatrix& game, std::vector<double> prior,
                                                       std::uint64_t seed, Context context);

}  // namespace nasp
