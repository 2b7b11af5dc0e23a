#pragma once

#include "core/lp/answer.hpp"

namespace nasp {

/// Looks for any complementary point with Cbc, each pair a special ordered set, so without a big-M.
/// `guide` is a cost that steers the search. It must be bounded below on the relaxation, or Cbc's status
/// means nothing. Returns the point's polyhedron, which the caller must check. Nothing found is no proof that
/// there is none.
std::optional<Encoding> find_by_mip(const Lpcc& problem, std::vector<double> guide);

}  // namespace nasp
