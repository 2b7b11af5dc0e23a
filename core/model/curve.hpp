#pragma once

#include <optional>

#include "core/model/working.hpp"

// Piecewise quadratic functions of one column, such as a block's least cost at each value of a tax.

namespace nasp {

/// Values of a working column that lie no farther apart are one value, computed in two ways.
inline double sliver_at(double place, double share = tol::solved) {
  return share * (typical_size + std::abs(place));
}

/// A parabola over a closed range, which may be a single place.
struct Arc {
  double from = 0;
  double to = 0;
  double origin = 0;
  double value = 0;  ///< At the origin, like the slope.
  double slope = 0;
  double bend = 0;  ///< Half of the second derivative.
  int source = -1;  ///< What its maker wants to know it by.

  /// At the nearest place of its range.
  [[nodiscard]] double at(double place) const { return about(std::clamp(place, from, to)).value; }
  /// The same arc with another origin.
  [[nodiscard]] Arc about(double place) const {
    const double step = place - origin;
    return {from, to, place, value + step * (slope + step * bend), slope + 2 * step * bend, bend, source};
  }
};

/// Arcs in rising order, which at most touch. There the lowest counts, and without any the value is infinite.
using Curve = std::vector<Arc>;

/// The lowest arc at a place, or null.
const Arc* arc_at(const Curve& curve, double place, double share = tol::solved);

Curve lower_envelope(const Curve& a, const Curve& b);
Curve lower_envelope(std::span<const Arc> arcs);

/// Each block computes a place where all of them jump, such as a tie of two plants, with its own error. In a
/// sum, places that agree to this share are one.
inline constexpr double shared_place = tol::row;
Curve sum_of(std::span<const Curve* const> curves, double share = shared_place);
/// Whether the sum could be clearly lower than this, at jumps that lie too far apart to count as one but too
/// near to tell.
bool may_be_lower(std::span<const Curve* const> curves, double least);

/// The first place from which an arc lies below the curve by more than the margin.
std::optional<double> first_below(const Arc& arc, const Curve& curve, double margin);

/// The local minima as arcs of a single place, the lowest first.
std::vector<Arc> minima_of(const Curve& curve);

}  // namespace nasp
