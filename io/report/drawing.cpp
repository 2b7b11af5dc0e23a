#include "io/report/drawing.hpp"

#include <array>

#include <fmt/format.h>

#include "io/report/html.hpp"

namespace nasp {
namespace {

constexpr const char* lettering = R"(font-family="sans-serif" font-size="12" fill="#1a1a1a")";

bool starts_letter(char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; }

/// The content of a text element. What is cut short is whole in its tip.
std::string lettered(const std::string& words, std::size_t most) {
  const std::string shown = shortened(words, most);
  return escaped(shown) + (shown == words ? "" : element("title", words));
}

}  // namespace

std::string inline_svg(const Figure& figure) {
  return fmt::format(R"(<svg viewBox="0 0 {} {:.0f}" role="img" aria-label="{}" {}>{}</svg>)", chart_width,
                     figure.height, escaped(figure.title), lettering, figure.shapes);
}

std::string svg_file(const Figure& figure) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -28 {0} {1:.0f}" width="{0}" height="{1:.0f}" {2}>)"
      R"(<rect x="-8" y="-28" width="100%" height="100%" fill="#fff"/><text y="-10" font-weight="bold">{3}</text>)"
      "{4}</svg>\n",
      chart_width + 16, figure.height + 32, lettering, lettered(figure.title, 60), figure.shapes);
}

std::string Drawing::colour_of(std::size_t series) const {
  if (shades_ > 0) {
    const double share = static_cast<double>(series) / static_cast<double>(shades_ - 1);
    const auto mixed = [&](double blue, double orange) {
      return std::lround(std::lerp(blue, orange, share));
    };
    return fmt::format("#{:02x}{:02x}{:02x}", mixed(0, 240), mixed(60, 165), mixed(170, 0));
  }
  constexpr std::array<const char*, chart_colours> colours{"#0072b2", "#e69f00", "#555555", "#009e73",
                                                           "#cc79a7", "#56b4e9", "#d55e00", "#f0e442"};
  return colours.at(series % chart_colours);
}

double text_width(const std::string& text) {
  const auto is_wide = [](char c) {
    return (c >= 'A' && c <= 'Z') || c == 'm' || c == 'w' || static_cast<unsigned char>(c) >= 0xE0U;
  };
  return 6.6 * static_cast<double>(std::ranges::count_if(text, starts_letter)) +
         3.0 * static_cast<double>(std::ranges::count_if(text, is_wide));
}

std::string shortened(const std::string& text, std::size_t most) {
  std::vector<std::size_t> starts;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (starts_letter(text[k])) starts.push_back(k);
  }
  if (starts.size() <= most) return text;
  return text.substr(0, starts[most - most / 3 - 1]) + "\xE2\x80\xA6" +
         text.substr(starts[starts.size() - most / 3]);
}

Scale::Scale(Interval values, Interval positions, double least_step) : positions_(positions) {
  if (!(values.upper - values.lower > 1e-4 * std::abs(values.upper) + 1e-12)) {
    const double margin = std::abs(values.upper) > 1e-12 ? 0.1 * std::abs(values.upper) : 1;
    values = {values.lower - (values.lower == 0 ? 0 : margin), values.upper + margin};
  }
  const double rough = (values.upper - values.lower) / 6;
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double ratio = rough / decade;
  step_ = std::max(least_step, decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10));
  steps_ = {std::floor(values.lower / step_ + 1e-6), std::ceil(values.upper / step_ - 1e-6)};
}

double Scale::operator()(double value) const {
  return positions_.lower + (value / step_ - steps_.lower) / (steps_.upper - steps_.lower) *
                                (positions_.upper - positions_.lower);
}

std::vector<std::pair<double, std::string>> Scale::ticks() const {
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

void Drawing::text(Position at, const char* anchor, const std::string& words, std::size_t most) {
  svg_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", at.x, at.y, anchor,
                      lettered(words, most));
}

void Drawing::turned_text(Position at, int degrees, const char* anchor, const std::string& words,
                          std::size_t most) {
  svg_ +=
      fmt::format(R"svg(<text transform="translate({:.1f} {:.1f}) rotate({})" text-anchor="{}">{}</text>)svg",
                  at.x, at.y, -degrees, anchor, lettered(words, most));
}

void Drawing::line(const std::vector<Position>& points, const std::string& colour, double thickness) {
  if (points.size() < 2) return;
  std::string path;
  for (const Position& point : points)
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', point.x, point.y);
  svg_ += fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}"/>)", path, colour, thickness);
}

void Drawing::dots(const std::vector<Position>& points, const std::string& colour) {
  std::string path;
  for (const Position& point : points) path += fmt::format("M{:.1f} {:.1f}h0", point.x, point.y);
  svg_ += fmt::format(R"(<path d="{}" stroke="{}" stroke-width="5" stroke-linecap="round" opacity=".7"/>)",
                      path, colour);
}

void Drawing::box(Position corner, double across, double down, const std::string& colour,
                  const std::string& tip, double radius) {
  svg_ +=
      fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="{}" fill="{}">{}</rect>)",
                  corner.x, corner.y, across, down, radius, colour, element("title", tip));
}

void Drawing::marker(Position at, std::size_t series, const std::string& tip) {
  const double size = shades_ > 0 ? 6 : series == 0 ? 9 : series < 3 ? 6 : 5;
  box({at.x - size / 2, at.y - size / 2}, size, size, colour_of(series), tip,
      shades_ > 0 || series % 2 == 0 ? 5 : 0);
}

double Drawing::legend(const std::vector<std::string>& names, bool markers, const std::string& mark) {
  constexpr std::size_t most = 58;
  double x = 0;
  double y = 12;
  for (std::size_t s = 0; s < names.size() + (mark.empty() ? 0 : 1); ++s) {
    const std::string& name = s < names.size() ? names[s] : mark;
    if (name.empty()) continue;
    const double across = 26 + text_width(shortened(name, most));
    if (x > 0 && x + across > chart_width) {
      x = 0;
      y += 17;
    }
    if (s == names.size()) {
      line({{x + 5, y - 11}, {x + 5, y + 3}}, "#000", 2);
    } else if (markers) {
      marker({x + 5, y - 4}, s, name);
    } else {
      box({x, y - 10}, 11, 11, colour_of(s), name);
    }
    text({x + 15, y}, "start", name, most);
    x += across;
  }
  return x == 0 ? 4 : y + 12;
}

}  // namespace nasp
