#pragma once

#include <cmath>
#include <string>
#include <vector>

// Charts as figures with inline SVG, in the colours of Okabe and Ito, which colour-blind readers can tell
// apart.

namespace nasp {

inline constexpr std::size_t chart_colours = 8;

struct Bar {
  std::string label;
  std::vector<double> values;  ///< One for each series, stacked.
  double mark = NAN;
};

struct BarChart {
  std::string title;
  std::string value_axis;
  std::string label_axis;
  std::vector<std::string> series;  ///< For the legend; may be empty.
  std::string mark;                 ///< What the marks stand for.
  std::vector<Bar> bars;
};

/// Horizontal bars. Of more than 120, only the first are drawn, and the title says so.
std::string draw(const BarChart& chart);

struct LinePoint {
  double x = 0;
  double y = 0;
  double low = NAN;  ///< With `high`, a range to draw around y.
  double high = NAN;
};

struct Line {
  std::string name;
  std::vector<LinePoint> points;
};

struct LineChart {
  std::string title;
  std::string x_axis;
  std::string y_axis;
  std::vector<std::string> categories;  ///< If given, x is a position in these.
  bool whole_x = false;                 ///< Whether x takes whole numbers only.
  std::vector<Line> lines;
};

/// Nothing is drawn without points.
std::string draw(const LineChart& chart);

}  // namespace nasp
