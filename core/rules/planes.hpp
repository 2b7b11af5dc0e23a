#pragma once

#include "core/lp/hessian.hpp"
#include "core/model/program.hpp"
#include "core/rules/cell.hpp"

// A follower's variable with nothing but bounds is a clipped linear function of what the follower sees. Often
// that is one or two quantities which many followers share, such as a price and a tax rate. Each pair is then
// a line in their plane, a kink: on one side the variable is at its bound, and on the other the multiplier is
// 0. n lines make O(n^2) cells, or O(n) if they are parallel, where n pairs make 2^n encodings.

namespace nasp {

/// With the variable at its bound, the pair's multiplier would be between `least` and `most`. They differ by
/// the columns that the follower sees besides the shared ones.
struct Kink {
  int pair = 0;
  Term row;  ///< Its stationarity row, and the coefficient of the multiplier in that.
  Line least;
  Line most;
  /// How much of that a unit of the variable's distance from its bound makes up for.
  double curvature = 0;
  /// Where the multiplier is positive, some optimum has these slacks at 0.
  std::vector<Slack> reliefs;
};

/// The kinks on one or two shared columns, and the values that those can take.
struct Plane {
  std::vector<int> axes;
  Cell whole;
  std::vector<Kink> kinks;
};

/// The planes of a player's KKT system that have many kinks.
///
/// A column that one follower alone sees, such as its own tax, is a relief if moving it lowers the
/// multiplier, breaks no row and costs nothing. So the kinks hold for some optimum under this cost, and not
/// for all points. `hessian` is that of a quadratic cost.
std::vector<Plane> find_planes(const Lpcc& problem, std::span<const double> cost,
                               const Hessian* hessian = nullptr);

/// The same without reliefs, so that the kinks hold for all points.
std::vector<Plane> find_planes(const Lpcc& problem);

}  // namespace nasp
