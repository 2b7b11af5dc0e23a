#include "io/report/html.hpp"

#include <fmt/core.h>

namespace nasp {
namespace {

constexpr std::string_view style = R"(
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; margin: 0 auto; padding: 0 16px 48px; max-width: 1120px; }
h1 { font-size: 1.5em; } h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc; } h3 { margin-bottom: .3em; }
h1, h3, p, li, summary, figcaption { overflow-wrap: anywhere; }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); gap: 16px 32px; align-items: start; }
figure { margin: 8px 0; } figcaption { font-weight: 600; } svg { width: 100%; max-width: 560px; height: auto; }
/* A shadow at the edge shows that a table goes on. */
.scroll { overflow-x: auto; margin: 8px 0; background: linear-gradient(#fff, #fff) right / 16px 100% no-repeat local,
  linear-gradient(to left, #999, #fff) right / 14px 100% no-repeat scroll; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; text-align: right; border-bottom: 1px solid #e3e3e3; }
th:first-child, td:first-child { text-align: left; padding-left: 0; min-width: 9em; }
summary { cursor: pointer; font-weight: 600; padding: 4px 0; }
aside { background: #fff4dc; border-left: 4px solid #e69f00; padding: 8px 12px; margin: 8px 0; }
@media (max-width: 500px) { table { font-size: 12px; } th, td { padding: 3px 5px; } }
)";

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : text) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      html += c;
    } else {
      html += c == '<'   ? "&lt;"
              : c == '>' ? "&gt;"
              : c == '&' ? "&amp;"
                         : fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return html;
}

std::string element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>", tag, escaped(text));
}

std::string html_table(const Cells& rows) {
  std::string html = "<div class=\"scroll\"><table>\n";
  for (const auto& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row) html += element(&row == rows.data() ? "th" : "td", cell);
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string html_grid(std::string_view html) { return fmt::format("<div class=\"grid\">\n{}</div>\n", html); }

std::string html_details(std::string_view summary, std::string_view html, bool open) {
  return fmt::format("<details{}>{}\n{}</details>\n", open ? " open" : "", element("summary", summary), html);
}

std::string html_page(std::string_view title, std::string_view html) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
{}<style>{}</style></head>
<body>{}
{}</body></html>
)",
                     element("title", title), style, element("h1", title), html);
}

}  // namespace nasp
