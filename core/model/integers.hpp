#pragma once

#include "core/base/linear.hpp"

namespace nasp {

/// What follows the name of a follower's integer variable in its refusal.
inline constexpr const char* integer_follower_refusal =
    "is integer, but a follower's variables must be continuous, because its optimality conditions stand in "
    "for it. "
    "Make it a variable of the leader, or pass --relax-integers to treat all integer variables as continuous";

/// The multiples of `step` in a range. One that rounding error keeps out counts too.
inline Interval rounded_inwards(Interval range, double step) {
  return {step * std::ceil(range.lower / step - tol::row) + 0.0,
          step * std::floor(range.upper / step + tol::row)};
}

}  // namespace nasp
