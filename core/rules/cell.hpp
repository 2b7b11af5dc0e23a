#pragma once

#include <array>

#include "core/base/linear.hpp"

namespace nasp {

/// The function x * s + y * t + constant on the plane of two quantities s and t.
struct Line {
  double x = 0;
  double y = 0;
  Sum constant;

  Line operator-() const { return {-x, -y, {-constant.value, constant.size}}; }
};

/// A convex polygon, which may be unbounded. Its corners are kept as the crossings of its edges, so a line
/// that passes through one, but for the last digits of the three, is known to do so.
class Cell {
 public:
  /// Whether two ranges can make a cell: each has a finite end, or one has two.
  static bool has_corners(Interval s, Interval t) {
    return (s != unrestricted && t != unrestricted) || std::isfinite(s.upper - s.lower) ||
           std::isfinite(t.upper - t.lower);
  }

  Cell(Interval s, Interval t);

  /// Keeps the part where the line is at least 0, unless that has no area. True if the cell shrinks.
  bool cut(const Line& line, int label);

  /// The values that the line takes. A positive `margin` widens them by that share of their terms.
  [[nodiscard]] Interval range(const Line& line, double margin = 0) const;

  /// The labels of one or two edges, with weights by which they cancel the line's slopes. A label -1 stands
  /// for a side of the first cell, or for no edge.
  [[nodiscard]] std::array<Term, 2> support(const Line& line) const;

  /// The labels of the cuts that bound the cell.
  [[nodiscard]] std::vector<int> labels() const;

 private:
  /// An edge, and the corner where it starts: the point (s / w, t / w), or the direction (s, t) if w is 0.
  struct Edge {
    Line line;
    int label = -1;
    Sum s;
    Sum t;
    Sum w;

    [[nodiscard]] Sum at_corner(const Line& other) const;
  };

  void find_corners();

  std::vector<Edge> edges_;  ///< Counter-clockwise. The horizon is one too.
};

}  // namespace nasp
