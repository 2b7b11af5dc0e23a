#pragma once

#include "core/prepare/outline.hpp"

namespace nasp {

/// For each variable, a point near its values to count it from. Any choice gives the same game, and a good
/// one keeps the digits that an offset would take.
struct Origins {
  std::vector<double> values;
  std::vector<double> sizes;  ///< Of the sums that they come from, and so of their rounding error.
};

Origins origins_of(const Outline& outline);

}  // namespace nasp
