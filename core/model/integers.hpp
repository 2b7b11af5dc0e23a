#pragma once

#include "core/base/linear.hpp"

namespace nasp {

/// The multiples of `step` in a range. One that rounding error keeps out counts too.
inline Interval rounded_inwards(Interval range, double step) {
  return {step * std::ceil(range.lower / step - tol::row) + 0.0,
          step * std::floor(range.upper / step + tol::row)};
}

}  // namespace nasp
