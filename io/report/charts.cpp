#include "io/report/charts.hpp"

#include <array>

#include <fmt/core.h>

#include "core/base/linear.hpp"
#include "io/report/html.hpp"

namespace nasp {
namespace {

// A narrow drawing keeps its letters legible when a phone scales it down.
constexpr double width = 420;
constexpr double right = width - 22;
constexpr double letter = 6.6;
constexpr std::array<const char*, chart_colours> colours{"#0072b2", "#e69f00", "#555555", "#009e73",
                                                         "#cc79a7", "#56b4e9", "#d55e00", "#f0e442"};

bool starts_letter(char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; }

double text_width(const std::string& text) {
  return letter * static_cast<double>(std::count_if(text.begin(), text.end(), starts_letter));
}

/// Keeps both ends of a long text, as names often differ only in one of them.
std::string shortened(const std::string& text, std::size_t most) {
  std::vector<std::size_t> starts;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (starts_letter(text[k])) starts.push_back(k);
  }
  if (starts.size() <= most) return text;
  return text.substr(0, starts[most - most / 3 - 1]) + "\xE2\x80\xA6" +
         text.substr(starts[starts.size() - most / 3]);
}

/// Maps values to positions, over a range widened to round ticks.
class Scale {
 public:
  Scale(Interval values, Interval positions, double least_step = 0) : positions_(positions) {
    if (!(values.upper - values.lower > 1e-4 * std::abs(values.upper) + 1e-12)) {
      const double margin = std::abs(values.upper) > 1e-12 ? 0.1 * std::abs(values.upper) : 1;
      values = {values.lower - (values.lower == 0 ? 0 : margin), values.upper + margin};
    }
    const double rough = (values.upper - values.lower) / 5;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double ratio = rough / decade;
    step_ = std::max(least_step, decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10));
    steps_ = {std::floor(values.lower / step_ + 1e-6), std::ceil(values.upper / step_ - 1e-6)};
  }

  double operator()(double value) const {
    return positions_.lower + (value / step_ - steps_.lower) / (steps_.upper - steps_.lower) *
                                  (positions_.upper - positions_.lower);
  }

  [[nodiscard]] std::vector<std::pair<double, std::string>> ticks() const {
    const double largest = step_ * std::max(std::abs(steps_.lower), std::abs(steps_.upper));
    const auto [unit, suffix] = largest >= 1e12 || largest < 1e4 ? std::pair(1.0, "")
                                : largest >= 1e9                 ? std::pair(1e9, "G")
                                : largest >= 1e6                 ? std::pair(1e6, "M")
                                                                 : std::pair(1e3, "k");
    std::vector<std::pair<double, std::string>> ticks;
    for (int k = 0; k < 12 && steps_.lower + k <= steps_.upper; ++k) {
      const double value = (steps_.lower + k) * step_;
      ticks.emplace_back((*this)(value), value == 0 ? "0" : fmt::format("{:g}{}", value / unit, suffix));
    }
    return ticks;
  }

 private:
  Interval positions_;
  double step_ = 1;
  Interval steps_;
};

void widen(Interval& range, double value) {
  if (std::isfinite(value)) range = {std::min(range.lower, value), std::max(range.upper, value)};
}

class Drawing {
 public:
  void text(double x, double y, const char* anchor, const std::string& words, std::size_t most = 56) {
    const std::string shown = shortened(words, most);
    svg_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}{}</text>)", x, y, anchor,
                        escaped(shown), shown == words ? "" : element("title", words));
  }

  void upright_text(double y, const std::string& words) {
    svg_ += fmt::format(
        R"svg(<text transform="translate(12 {:.1f}) rotate(-90)" text-anchor="middle">{}</text>)svg", y,
        escaped(shortened(words, 30)));
  }

  void line(double x1, double y1, double x2, double y2, const char* colour, double thickness = 1) {
    svg_ += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" stroke-width="{}"/>)", x1, y1,
                        x2, y2, colour, thickness);
  }

  /// A rectangle; with a radius, a round one.
  void box(double x, double y, double across, double down, const char* colour, const std::string& tip,
           double radius = 0) {
    svg_ += fmt::format(
        R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="{}" fill="{}" stroke="#fff" stroke-width=".5">{}</rect>)",
        x, y, across, down, radius, colour, element("title", tip));
  }

  /// Lines differ in their markers too, not only in colour.
  void marker(double x, double y, std::size_t series, const std::string& tip) {
    box(x - 4, y - 4, 8, 8, colours.at(series % chart_colours), tip, series % 2 == 0 ? 4 : 0);
  }

  /// Draws the legend at the top, and returns where it ends.
  double legend(const std::vector<std::string>& names, bool markers, const std::string& mark = "") {
    double x = 0;
    double y = 12;
    for (std::size_t s = 0; s < names.size() + (mark.empty() ? 0 : 1); ++s) {
      const std::string& name = s < names.size() ? names[s] : mark;
      const double across = 26 + text_width(shortened(name, 30));
      if (x > 0 && x + across > width) {
        x = 0;
        y += 17;
      }
      if (s == names.size()) {
        line(x + 5, y - 11, x + 5, y + 3, "#000", 2);
      } else if (markers) {
        marker(x + 5, y - 4, s, name);
      } else {
        box(x, y - 10, 11, 11, colours.at(s % chart_colours), name);
      }
      text(x + 15, y, "start", name, 30);
      x += across;
    }
    return x == 0 ? 4 : y + 12;
  }

  [[nodiscard]] std::string figure(const std::string& title, double height) const {
    return fmt::format(
        R"(<figure>{}<svg viewBox="0 0 {} {:.0f}" role="img" aria-label="{}" font-family="sans-serif" font-size="12" fill="#1a1a1a">{}</svg></figure>)"
        "\n",
        element("figcaption", title), width, height, escaped(title), svg_);
  }

 private:
  std::string svg_;
};

/// Stacks positive values to the right of 0, and negative ones to the left.
template <class Visit>
void for_each_segment(const Bar& bar, const Visit& visit) {
  Interval stack = exactly(0);
  for (std::size_t s = 0; s < bar.values.size(); ++s) {
    const double value = bar.values[s];
    if (value == 0 || !std::isfinite(value)) continue;
    double& end = value > 0 ? stack.upper : stack.lower;
    visit(s, Interval{std::min(end, end + value), std::max(end, end + value)});
    end += value;
  }
}

}  // namespace

std::string draw(const BarChart& chart) {
  constexpr std::size_t most_bars = 120;
  constexpr std::size_t most_letters = 26;
  const auto bars = std::span(chart.bars).first(std::min(chart.bars.size(), most_bars));
  if (bars.empty()) return "";
  Interval range = exactly(0);
  double left = text_width(chart.label_axis) + 8;
  for (const Bar& bar : bars) {
    for_each_segment(bar, [&](std::size_t /*series*/, Interval segment) {
      widen(range, segment.lower);
      widen(range, segment.upper);
    });
    widen(range, bar.mark);
    left = std::max(left, text_width(shortened(bar.label, most_letters)) + 12);
  }
  const Scale x(range, {left, right});
  Drawing drawing;
  // The axis is at the top, where a long chart starts.
  const double top = drawing.legend(chart.series, false, chart.mark) + 34;
  const double pitch = bars.size() > 20 ? 15 : 22;
  const double bottom = top + pitch * length(bars);
  drawing.text((left + right) / 2, top - 22, "middle", chart.value_axis);
  drawing.text(left - 8, top - 22, "end", chart.label_axis);
  for (const auto& [position, label] : x.ticks()) {
    drawing.line(position, top - 2, position, bottom, label == "0" ? "#555" : "#ddd");
    drawing.text(position, top - 6, "middle", label);
  }
  double y = top;
  for (const Bar& bar : bars) {
    drawing.text(left - 6, y + pitch / 2 + 4, "end", bar.label, most_letters);
    for_each_segment(bar, [&](std::size_t s, Interval segment) {
      const std::string tip =
          fmt::format("{}: {:.6g}", s < chart.series.size() ? chart.series[s] : bar.label, bar.values[s]);
      drawing.box(x(segment.lower), y + 2, x(segment.upper) - x(segment.lower), pitch - 4,
                  colours.at(s % chart_colours), tip);
    });
    if (std::isfinite(bar.mark)) drawing.line(x(bar.mark), y, x(bar.mark), y + pitch, "#000", 2);
    y += pitch;
  }
  const std::string cut = bars.size() < chart.bars.size()
                              ? fmt::format(" (the first {} of {})", bars.size(), chart.bars.size())
                              : "";
  return drawing.figure(chart.title + cut, bottom + 6);
}

std::string draw(const LineChart& chart) {
  Interval xs{infinity, -infinity};
  Interval ys = xs;
  std::vector<std::string> names;
  for (const Line& line : chart.lines) {
    if (chart.lines.size() > 1) names.push_back(line.name);
    for (const LinePoint& point : line.points) {
      widen(xs, point.x);
      for (const double value : {point.y, point.low, point.high}) widen(ys, value);
    }
  }
  if (xs.lower > xs.upper || ys.lower > ys.upper) return "";
  Drawing drawing;
  const double top = drawing.legend(names, true) + 6;
  const double bottom = top + 170;
  constexpr double left = 68;
  const Scale y(ys, {bottom, top});
  const Scale numeric(xs, {left + 8, right}, chart.whole_x ? 1 : 0);
  const double slot = (right - left) / std::max(1, length(chart.categories));
  const auto x = [&](double value) {
    return chart.categories.empty() ? numeric(value) : left + slot * (value + 0.5);
  };
  for (const auto& [position, label] : y.ticks()) {
    drawing.line(left, position, right, position, "#ddd");
    drawing.text(left - 5, position + 4, "end", label);
  }
  auto ticks = chart.categories.empty() ? numeric.ticks() : decltype(numeric.ticks())();
  for (int c = 0; c < length(chart.categories); c += 1 + length(chart.categories) / 7)
    ticks.emplace_back(x(c), chart.categories[c]);
  for (const auto& [position, label] : ticks) {
    drawing.line(position, bottom, position, bottom + 4, "#555");
    drawing.text(position, bottom + 16, "middle", label, 14);
  }
  drawing.line(left, bottom, right, bottom, "#555");
  drawing.text((left + right) / 2, bottom + 34, "middle", chart.x_axis, 48);
  drawing.upright_text((top + bottom) / 2, chart.y_axis);
  for (std::size_t s = 0; s < chart.lines.size(); ++s) {
    const auto& points = chart.lines[s].points;
    const char* colour = colours.at(s % chart_colours);
    // Lines are set a little apart, so that their ranges do not hide each other.
    const double shift = 4 * (static_cast<double>(s) - (length(chart.lines) - 1) / 2.0);
    for (std::size_t p = 0; p < points.size(); ++p) {
      const double at = x(points[p].x) + shift;
      if (points[p].high > points[p].low) drawing.line(at, y(points[p].low), at, y(points[p].high), colour);
      if (p > 0) drawing.line(x(points[p - 1].x) + shift, y(points[p - 1].y), at, y(points[p].y), colour, 2);
    }
    for (std::size_t p = 0; p < points.size() && points.size() <= 40; ++p) {
      drawing.marker(x(points[p].x) + shift, y(points[p].y), s, fmt::format("{:.6g}", points[p].y));
    }
  }
  return drawing.figure(chart.title, bottom + 42);
}

}  // namespace nasp
