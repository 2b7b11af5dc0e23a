#include "io/report/charts.hpp"

#include <functional>
#include <utility>

#include <fmt/format.h>

#include "io/report/statistics.hpp"

namespace nasp {
namespace {

constexpr double right = chart_width - 22;

/// Stacks positive values to the right of 0, and negative ones to the left.
template <class Visit>
void for_each_segment(const Bar& bar, bool is_stacked, const Visit& visit) {
  Interval stack = exactly(0);
  for (std::size_t s = 0; s < bar.values.size(); ++s) {
    const double value = bar.values[s];
    if (is_blank(value)) continue;
    double& end = value > 0 ? stack.upper : stack.lower;
    visit(s, Interval{std::min(end, end + value), std::max(end, end + value)});
    end += is_stacked ? value : 0;
  }
}

/// The axes of an upright chart, below its legend.
struct Frame {
  static constexpr double left = 68;

  Frame(double legend_end, Interval values, double least_step)
      : bottom(legend_end + 186), y(values, {bottom, legend_end + 6}, least_step) {}

  /// Returns the height of the chart. Labels that would touch are turned.
  double draw(Drawing& drawing, const std::vector<std::pair<double, std::string>>& ticks,
              const std::string& x_axis, const std::string& y_axis) const {
    constexpr std::size_t most_letters = 18;
    for (const auto& [position, label] : y.ticks()) {
      drawing.line({{left, position}, {right, position}}, label == "0" ? "#999" : "#ddd");
      drawing.text({left - 5, position + 4}, "end", label);
    }
    double widest = 0;
    for (const auto& tick : ticks)
      widest = std::max(widest, text_width(shortened(tick.second, most_letters)));
    const bool turned = ticks.size() > 1 && widest > ticks[1].first - ticks[0].first;
    for (const auto& [position, label] : ticks) {
      drawing.line({{position, bottom}, {position, bottom + 4}}, "#555");
      if (turned) {
        drawing.turned_text({position + 4, bottom + 11}, 55, "end", label, most_letters);
      } else {
        drawing.text({position, bottom + 16}, "middle", label, most_letters);
      }
    }
    const double end = bottom + (turned ? 26 + 0.82 * widest : 34);
    drawing.line({{left, bottom}, {right, bottom}}, "#555");
    drawing.text({(left + right) / 2, end}, "middle", x_axis, 52);
    drawing.turned_text({12, bottom - 90}, 90, "middle", y_axis, 32);
    return end + 8;
  }

  double bottom;
  Scale y;
};

void draw_line(Drawing& drawing, const LineChart& chart, std::size_t series, const Scale& y,
               const std::function<double(double)>& x) {
  const ChartLine& line = chart.lines[series];
  const std::string colour = drawing.colour_of(series);
  std::vector<Position> stretch;
  std::vector<Position> dots;
  for (const LinePoint& point : line.points) {
    if (std::isnan(point.y)) {
      drawing.line(std::exchange(stretch, {}), colour, 1.5);
      continue;
    }
    // Ranges are set a little apart, so that they do not hide each other.
    const double apart = 3 * (static_cast<double>(series) - (length(chart.lines) - 1) / 2.0);
    const Position at{x(point.x) + (std::isnan(point.low) ? 0 : apart), y(point.y)};
    if (point.high > point.low) drawing.line({{at.x, y(point.low)}, {at.x, y(point.high)}}, colour);
    if (chart.joined || line.is_curve) stretch.push_back(at);
    if (line.is_curve) continue;
    if (line.points.size() * chart.lines.size() > 80) {
      dots.push_back(at);
      continue;
    }
    const std::string place = chart.categories.empty() ? fmt::format("{:.6g}", point.x)
                                                       : chart.categories[static_cast<std::size_t>(point.x)];
    drawing.marker(at, series, fmt::format("{:.6g} at {}", point.y, place));
  }
  drawing.line(stretch, colour, 1.5);
  if (!dots.empty()) drawing.dots(dots, colour);
}

constexpr std::size_t label_letters = 26;

/// A long label is broken at the blank that is nearest to its middle.
std::vector<std::string> lines_of(const std::string& label) {
  const std::size_t before = label.rfind(' ', label.size() / 2);
  const std::size_t after = label.find(' ', label.size() / 2);
  const std::size_t blank = before == std::string::npos || after < label.size() - before ? after : before;
  if (shortened(label, label_letters) == label || blank == std::string::npos) return {label};
  return {label.substr(0, blank), label.substr(blank + 1)};
}

/// `rows` is the stretch that it fills from top to bottom.
void draw_bar(Drawing& drawing, const BarChart& chart, const Bar& bar, const Scale& x, Interval rows) {
  const auto named_before = [&](std::size_t end) {
    return static_cast<double>(end - std::ranges::count(std::span(chart.series).first(end), ""));
  };
  const double height = rows.upper - rows.lower;
  const double thickness = chart.is_grouped ? (height - 8) / named_before(chart.series.size()) : height - 4;
  for_each_segment(bar, !chart.is_grouped, [&](std::size_t s, Interval segment) {
    const std::string tip =
        fmt::format("{}: {:.6g}", s < chart.series.size() ? chart.series[s] : bar.label, bar.values[s]);
    drawing.box({x(segment.lower), rows.lower + (chart.is_grouped ? 4 + thickness * named_before(s) : 2)},
                x(segment.upper) - x(segment.lower), thickness, drawing.colour_of(s), tip);
  });
  for (const auto& [value, area] : bar.dots) {
    const double size = std::max(2.5, 0.75 * thickness * std::sqrt(area));
    drawing.box({x(value) - size / 2, rows.lower + (height - size) / 2}, size, size, drawing.colour_of(0),
                fmt::format("{:.6g} with probability {:.3g}", value, area), size);
  }
  if (std::isfinite(bar.mark))
    drawing.line({{x(bar.mark), rows.lower}, {x(bar.mark), rows.upper}}, "#000", 2);
}

}  // namespace

Figure draw(const BarChart& chart) {
  constexpr std::size_t most_bars = 120;
  constexpr double line_height = 13;
  const auto bars = std::span(chart.bars).first(std::min(chart.bars.size(), most_bars));
  Interval range = exactly(0);
  double left = 16;
  double pitch = chart.is_grouped || (!bars.empty() && !bars.front().dots.empty()) ? 32
                 : bars.size() > 20                                                ? 15
                                                                                   : 22;
  bool marked = false;
  for (const Bar& bar : bars) {
    for_each_segment(bar, !chart.is_grouped, [&](std::size_t /*series*/, Interval segment) {
      widen(range, segment.lower);
      widen(range, segment.upper);
    });
    for (const auto& dot : bar.dots) widen(range, dot.first);
    widen(range, bar.mark);
    marked = marked || std::isfinite(bar.mark);
    const std::vector<std::string> lines = lines_of(bar.label);
    pitch = std::max(pitch, line_height * length(lines) + 2);
    for (const std::string& line : lines)
      left = std::max(left, text_width(shortened(line, label_letters)) + 12);
  }
  if (range.lower == range.upper) return {};
  // A dot at 0 needs room beside the labels.
  const Scale x(range, {left + (bars.front().dots.empty() ? 0 : 10), right});
  Drawing drawing;
  // The axis is at the top, where a long chart starts.
  const double top = drawing.legend(chart.series, !bars.front().dots.empty(), marked ? chart.mark : "") + 34;
  const double bottom = top + pitch * length(bars);
  drawing.text({(left + right) / 2, top - 22}, "middle", chart.value_axis, 40);
  for (const auto& [position, label] : x.ticks()) {
    drawing.line({{position, top - 2}, {position, bottom}}, label == "0" ? "#555" : "#ddd");
    drawing.text({position, top - 6}, "middle", label);
  }
  double y = top;
  for (const Bar& bar : bars) {
    const std::vector<std::string> lines = lines_of(bar.label);
    for (int k = 0; k < length(lines); ++k)
      drawing.text({left - 6, y + pitch / 2 + 4 + line_height * (k - (length(lines) - 1) / 2.0)}, "end",
                   lines[k], label_letters);
    draw_bar(drawing, chart, bar, x, {y, y + pitch});
    y += pitch;
  }
  const std::string cut = bars.size() < chart.bars.size()
                              ? fmt::format(" (the first {} of {})", bars.size(), chart.bars.size())
                              : "";
  return drawing.figure(chart.title + cut, bottom + 6);
}

Figure draw(const LineChart& chart) {
  Interval xs = no_values;
  Interval ys = no_values;
  std::vector<std::string> names;
  for (const ChartLine& line : chart.lines) {
    // Of many shades, the legend names both ends and the middle.
    const std::size_t count = chart.lines.size();
    const bool is_named =
        count <= chart_colours || names.empty() || names.size() == count / 2 || names.size() == count - 1;
    names.push_back(is_named && !line.points.empty() ? line.name : "");
    for (const LinePoint& point : line.points) {
      widen(xs, point.x);
      for (const double value : {point.y, point.low, point.high}) widen(ys, value);
    }
  }
  if (xs.lower > xs.upper || ys.lower > ys.upper) return {};
  Drawing drawing(chart.lines.size());
  const Frame frame(drawing.legend(names, true), ys, 0);
  const Scale numeric(xs, {Frame::left + 8, right}, chart.whole_x ? 1 : 0);
  const double slot = (right - Frame::left) / std::max(1, length(chart.categories));
  const auto x = [&](double value) {
    return chart.categories.empty() ? numeric(value) : Frame::left + slot * (value + 0.5);
  };
  auto ticks = chart.categories.empty() ? numeric.ticks() : decltype(numeric.ticks())();
  for (int c = 0; c < length(chart.categories); c += 1 + length(chart.categories) / 25)
    ticks.emplace_back(x(c), chart.categories[c]);
  const double height = frame.draw(drawing, ticks, chart.x_axis, chart.y_axis);
  for (std::size_t s = 0; s < chart.lines.size(); ++s) draw_line(drawing, chart, s, frame.y, x);
  return drawing.figure(chart.title, height);
}

Figure draw(const Histogram& chart) {
  Interval range = no_values;
  std::size_t largest = 0;
  for (const auto& sample : chart.samples) {
    for (const double value : sample) widen(range, value);
    largest = std::max(largest, sample.size());
  }
  if (!varies(range)) return {};
  const int bins = std::clamp(static_cast<int>(std::sqrt(largest)), 5, chart.samples.size() > 2 ? 12 : 24);
  const double step = (range.upper - range.lower) / bins;
  std::vector<std::vector<int>> counts;
  int most = 0;
  for (const auto& sample : chart.samples) {
    auto& count = counts.emplace_back(bins);
    for (const double value : sample)
      most = std::max(most, ++count[std::min(bins - 1, static_cast<int>((value - range.lower) / step))]);
  }
  Drawing drawing;
  const bool named = chart.names.size() > 1;
  const Frame frame(drawing.legend(named ? chart.names : std::vector<std::string>(), false), {0, 1.0 * most},
                    1);
  const Scale x(range, {Frame::left + 8, right});
  const double height = frame.draw(drawing, x.ticks(), chart.value_axis, "Scenarios");
  const double across = (x(range.lower + step) - x(range.lower) - 1) / length(counts);
  for (int s = 0; s < length(counts); ++s) {
    for (int bin = 0; bin < bins; ++bin) {
      const int count = counts[s][bin];
      const double from = range.lower + bin * step;
      if (count == 0) continue;
      drawing.box({x(from) + s * across, frame.y(count)}, across, frame.bottom - frame.y(count),
                  drawing.colour_of(s), fmt::format("{} from {:.6g} to {:.6g}", count, from, from + step));
    }
  }
  return drawing.figure(chart.title, height);
}

}  // namespace nasp
