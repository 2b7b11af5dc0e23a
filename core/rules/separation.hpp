#pragma once

#include "core/check/cuts.hpp"
#include "core/lp/answer.hpp"

namespace nasp {

/// Roundings whose cuts the solution of an LP breaks, the deepest first and no two nearly parallel. Their
/// sums are chains of tight rows, after Marchand and Wolsey, and the rows of the basis, after Gomory.
std::vector<check::Rounding> separate(check::Cuts& cuts, const Answer& answer, const Basis& basis);

}  // namespace nasp
