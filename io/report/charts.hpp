#pragma once

#include <cmath>

#include "io/report/drawing.hpp"

namespace nasp {

struct Bar {
  std::string label;
  std::vector<double> values;  ///< One for each series, stacked.
  double mark = NAN;
  /// Values to draw as dots, each with an area of at most 1.
  std::vector<std::pair<double, double>> dots = {};
};

struct BarChart {
  std::string title;
  std::string value_axis;
  std::vector<std::string> series;  ///< For the legend; may be empty.
  std::string mark;                 ///< What the marks stand for.
  std::vector<Bar> bars;
  bool is_grouped = false;  ///< Whether the series with names lie side by side, and are not stacked.
};

/// Horizontal bars, unless all are 0. Of more than 120, only the first are drawn, and the title says so.
Figure draw(const BarChart& chart);

struct LinePoint {
  double x = 0;
  double y = 0;      ///< NaN leaves a gap in the line.
  double low = NAN;  ///< With `high`, a range to draw around y.
  double high = NAN;
};

struct ChartLine {
  std::string name;
  std::vector<LinePoint> points;
  bool is_curve = false;  ///< Whether it is joined in any chart, and its points are not marked.
};

struct LineChart {
  std::string title;
  std::string x_axis;
  std::string y_axis;
  std::vector<std::string> categories;  ///< If given, x is a position in these.
  bool whole_x = false;                 ///< Whether x takes whole numbers only.
  bool joined = true;
  std::vector<ChartLine> lines;  ///< One without points only holds the place of its colour.
};

/// Nothing is drawn without points.
Figure draw(const LineChart& chart);

struct Histogram {
  std::string title;
  std::string value_axis;
  std::vector<std::string> names;
  std::vector<std::vector<double>> samples;  ///< One for each name; their bars stand side by side.
};

Figure draw(const Histogram& chart);

}  // namespace nasp
