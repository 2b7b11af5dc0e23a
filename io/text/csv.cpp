#include "io/text/csv.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"

namespace nasp {

std::string_view CsvReader::take_cell() {
  while (rest_.starts_with(' ')) rest_.remove_prefix(1);
  std::string* quoted = rest_.starts_with('"') ? &quoted_.emplace_back() : nullptr;
  for (const std::size_t opened = next_line_; quoted != nullptr && rest_.starts_with('"');) {
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos)
      throw InputError(fmt::format("line {}: a quote is never closed", opened));
    const std::string_view part = rest_.substr(1, close - 1);
    next_line_ += static_cast<std::size_t>(std::count(part.begin(), part.end(), '\n'));
    *quoted += part;
    rest_.remove_prefix(close + 1);
    if (rest_.starts_with('"')) *quoted += '"';
  }
  const auto* end = std::find_if(rest_.begin(), rest_.end(),
                                 [&](char c) { return c == delimiter_ || c == '\n' || c == '\r'; });
  const std::string_view plain(rest_.begin(), end);
  rest_.remove_prefix(plain.size());
  return trim(quoted != nullptr ? std::string_view(*quoted += plain) : plain);
}

bool CsvReader::next() {
  cells_.clear();
  for (; cells_.empty() && !rest_.empty(); ++next_line_) {
    line_ = next_line_;
    quoted_.clear();
    for (bool more = true; more;) {
      cells_.push_back(take_cell());
      if (++count_ > most_cells_)
        throw InputError(fmt::format("the table is over the limit of {} cells", most_cells_));
      if (cells_.size() > limits::table_cells)
        throw InputError(fmt::format("line {} is over the limit of {} cells", line_, limits::table_cells));
      more = rest_.starts_with(delimiter_);
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
    }
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  }
  return !cells_.empty();
}

std::vector<CsvRow> parse_csv(std::string_view text, char delimiter, std::size_t most_rows) {
  std::vector<CsvRow> rows;
  for (CsvReader reader(text, delimiter, limits::table_cells); rows.size() < most_rows && reader.next();)
    rows.push_back({reader.line(), {reader.cells().begin(), reader.cells().end()}});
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
