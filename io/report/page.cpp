#include "io/report/page.hpp"

#include <cctype>

#include <fmt/format.h>

#include "io/report/html.hpp"

namespace nasp {
namespace {

constexpr std::string_view style = R"(
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; margin: 0 auto; padding: 0 16px 48px; max-width: 1120px; }
h1 { font-size: 1.5em; } h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc; } h3 { margin-bottom: .3em; }
h1, h3, p, li, summary, figcaption { overflow-wrap: anywhere; }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 340px), 1fr)); gap: 16px 32px; align-items: start; }
figure { margin: 8px 0; } figcaption { font-weight: 600; font-size: 14px; }
figcaption a { font: 12px system-ui, sans-serif; color: #555; margin-left: 8px; white-space: nowrap; }
@media print { figcaption a { display: none; } }
svg { width: 100%; max-width: 560px; height: auto; }
/* A shadow at the edge shows that a table goes on. */
.scroll { overflow-x: auto; margin: 8px 0; background: linear-gradient(#fff, #fff) right / 16px 100% no-repeat local,
  linear-gradient(to left, #999, #fff) right / 14px 100% no-repeat scroll; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; text-align: right; border-bottom: 1px solid #e3e3e3; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
.words { text-align: left; min-width: 9em; }
summary { cursor: pointer; font-weight: 600; padding: 4px 0; }
aside { background: #fff4dc; border-left: 4px solid #e69f00; padding: 8px 12px; margin: 8px 0; }
@media (max-width: 500px) { table { font-size: 12px; } th, td { padding: 3px 5px; } }
)";

std::string file_name(std::size_t number, const std::string& title) {
  std::string name = fmt::format("{:02}_", number);
  for (const unsigned char c : title.substr(0, 80)) {
    if (c < 128 && std::isalnum(c) != 0) {
      name += static_cast<char>(std::tolower(c));
    } else if (name.back() != '_') {
      name += '_';
    }
  }
  if (name.back() == '_') name.pop_back();
  return name + ".svg";
}

/// For an attribute in single quotes.
std::string data_address(const Figure& figure) {
  std::string address = "data:image/svg+xml;charset=utf-8,";
  for (const unsigned char c : svg_file(figure)) {
    const bool plain = c >= ' ' && c < 127 && std::string_view("%#&'<>").find(c) == std::string_view::npos;
    address += plain ? std::string(1, c) : fmt::format("%{:02X}", c);
  }
  return address;
}

}  // namespace

void Page::add(std::string_view tag, std::string_view text) { body_ += element(tag, text) + "\n"; }

void Page::add(Cells rows) {
  if (rows.size() < 2) return;
  std::vector<std::string> lines(rows.size());
  for (std::size_t c = 0; c < rows[0].size(); ++c) {
    const auto all = [&](const auto& test) {
      return std::all_of(rows.begin() + 1, rows.end(), [&](const auto& row) { return test(row[c]); });
    };
    if (all([](const std::string& cell) { return cell.empty(); })) continue;
    const bool is_short = all([](const std::string& cell) { return cell.size() < 14; });
    for (std::size_t r = 0; r < rows.size(); ++r) {
      lines[r] += fmt::format("<{0}{1}>{2}</{0}>", r == 0 ? "th" : "td", is_short ? "" : " class=\"words\"",
                              escaped(rows[r][c]));
    }
  }
  body_ += "<div class=\"scroll\"><table>\n";
  for (const std::string& line : lines) body_ += "<tr>" + line + "</tr>\n";
  body_ += "</table></div>\n";
}

void Page::add(std::vector<Figure> figures) {
  std::erase_if(figures, [](const Figure& figure) { return figure.shapes.empty(); });
  if (figures.empty()) return;
  body_ += "<div class=\"grid\">\n";
  for (Figure& figure : figures) {
    std::string name = file_name(charts_.size() + 1, figure.title);
    body_ += fmt::format(
        "<figure><figcaption>{}<a download=\"{}\" href='{}'>Save as SVG</a></figcaption>{}</figure>\n",
        escaped(figure.title), name, data_address(figure), inline_svg(figure));
    charts_.emplace_back(std::move(name), std::move(figure));
  }
  body_ += "</div>\n";
}

void Page::begin_details(std::string_view summary, bool open) {
  body_ += fmt::format("<details{}>{}\n", open ? " open" : "", element("summary", summary));
}

std::string Page::html() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
{}<style>{}</style></head>
<body>{}
{}</body></html>
)",
                     element("title", title_), style, element("h1", title_), body_);
}

}  // namespace nasp
