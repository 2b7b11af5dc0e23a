#pragma once

#include "core/cells/excess.hpp"

namespace nasp {

/// A leader's deviation from a node's centre, extended to an affine function of the node's points. It stays
/// in the deviation's cell, and at the walls that the deviation lies at.
struct Policy {
  Excess gain;
  std::vector<Form> conditions;  ///< Where none is negative, it is a strategy with an optimal response.
};

/// `deviation` has the values of all variables, and `chart` is drawn anew. Nothing is returned if those
/// values are too inexact to find their cell.
std::optional<Policy> policy_of(const Site& site, int leader, std::span<const double> deviation,
                                Chart& chart);

}  // namespace nasp
