#include "io/text/csv.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// Takes one cell off the front of `text`, up to its delimiter or the end of its line.
std::string take_cell(std::string_view& text, char delimiter, std::size_t& line) {
  std::string cell;
  while (text.starts_with(' ')) text.remove_prefix(1);
  for (const std::size_t opened = line; text.starts_with('"');) {
    const std::size_t close = text.find('"', 1);
    if (close == std::string_view::npos)
      throw InputError(fmt::format("line {}: a quote is never closed", opened));
    const std::string_view part = text.substr(1, close - 1);
    line += static_cast<std::size_t>(std::count(part.begin(), part.end(), '\n'));
    cell += part;
    text.remove_prefix(close + 1);
    if (text.starts_with('"')) cell += '"';
  }
  const auto* end = std::find_if(text.begin(), text.end(),
                                 [&](char c) { return c == delimiter || c == '\n' || c == '\r'; });
  cell.append(text.begin(), end);
  text.remove_prefix(static_cast<std::size_t>(end - text.begin()));
  return std::string(trim(cell));
}

}  // namespace

std::vector<CsvRow> parse_csv(std::string_view text, char delimiter, std::size_t most_rows) {
  std::vector<CsvRow> rows;
  std::size_t cells = 0;
  for (std::size_t line = 1; !text.empty() && rows.size() < most_rows; ++line) {
    CsvRow row{line, {}};
    for (bool more = true; more;) {
      row.cells.push_back(take_cell(text, delimiter, line));
      if (++cells > limits::table_cells)
        throw InputError(fmt::format("the table is over the limit of {} cells", limits::table_cells));
      more = text.starts_with(delimiter);
      text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    }
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

std::string csv_text(std::string_view text) {
  const bool is_formula = text.find_first_of("=+-@\t\r") == 0;
  const bool is_figure =
      !text.empty() &&
      (text.find_first_not_of("0123456789.,:/- %") == std::string_view::npos || parse_number(text));
  std::string cell = is_formula || is_figure ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string csv_number(double value) { return std::isfinite(value) ? fmt::format("{}", value + 0.0) : ""; }

}  // namespace nasp
