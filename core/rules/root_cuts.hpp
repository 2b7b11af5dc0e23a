#pragma once

#include <memory>

#include "core/check/cuts.hpp"
#include "core/lp/answer.hpp"

namespace nasp {

/// A problem with the cuts that raise the bound of its root.
struct RootCuts {
  Lpcc problem;
  std::vector<check::CutRound> rounds;  ///< From which the checker computes the same rows.
  Basis basis;                          ///< Of the root.
};

/// It depends on the arguments alone. Each task of a search asks for it, so the last few are kept.
std::shared_ptr<const RootCuts> root_cuts(const Lpcc& problem, std::span<const double> cost,
                                          Precision precision);

}  // namespace nasp
