#pragma once

#include <string>
#include <vector>

#include "core/base/linear.hpp"

// Shapes in SVG, in the colours of Okabe and Ito, which colour-blind readers can tell apart.

namespace nasp {

inline constexpr std::size_t chart_colours = 8;
/// A narrow drawing keeps its letters legible when a phone scales it down.
inline constexpr double chart_width = 420;

/// A chart. It is empty if there was nothing to draw.
struct Figure {
  std::string title;
  std::string shapes;
  double height = 0;
};

/// The chart as an element of a page, without its title.
std::string inline_svg(const Figure& figure);

/// The chart as a file of its own, with its title.
std::string svg_file(const Figure& figure);

double text_width(const std::string& text);

/// Keeps both ends of a long text, as names often differ only in one of them.
std::string shortened(const std::string& text, std::size_t most);

/// Maps values to positions, over a range widened to round ticks.
class Scale {
 public:
  Scale(Interval values, Interval positions, double least_step = 0);

  double operator()(double value) const;
  /// Their positions and labels.
  [[nodiscard]] std::vector<std::pair<double, std::string>> ticks() const;

 private:
  Interval positions_;
  double step_ = 1;
  Interval steps_;
};

struct Position {
  double x = 0;
  double y = 0;
};

class Drawing {
 public:
  /// With more series than colours, their colours run from blue to orange, so the series need an order.
  explicit Drawing(std::size_t series = 0) : shades_(series > chart_colours ? series : 0) {}

  [[nodiscard]] std::string colour_of(std::size_t series) const;
  void text(Position at, const char* anchor, const std::string& words, std::size_t most = 56);
  /// Turned anticlockwise.
  void turned_text(Position at, int degrees, const char* anchor, const std::string& words, std::size_t most);
  void line(const std::vector<Position>& points, const std::string& colour, double thickness = 1);
  /// Many small points, without tips.
  void dots(const std::vector<Position>& points, const std::string& colour);
  /// A rectangle; with a radius, a round one.
  void box(Position corner, double across, double down, const std::string& colour, const std::string& tip,
           double radius = 0);
  /// Series differ in their markers too, not only in colour. Later ones are smaller, and hide no earlier one.
  void marker(Position at, std::size_t series, const std::string& tip);
  /// Draws the legend at the top, without the empty names, and returns where it ends.
  double legend(const std::vector<std::string>& names, bool markers, const std::string& mark = "");

  [[nodiscard]] Figure figure(const std::string& title, double height) const { return {title, svg_, height}; }

 private:
  std::size_t shades_;
  std::string svg_;
};

}  // namespace nasp
