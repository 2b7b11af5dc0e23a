#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nasp {

struct CsvRow {
  std::size_t line = 0;
  std::vector<std::string> cells;  ///< Trimmed, and without the empty ones at the end.
};

/// The first `most_rows` rows that are not empty. Throws InputError for an open quote or too many cells.
std::vector<CsvRow> parse_csv(std::string_view text, char delimiter, std::size_t most_rows);

/// A text cell that a spreadsheet neither runs as a formula nor turns into a number or a date.
std::string csv_text(std::string_view text);

/// Exact digits, or an empty cell if the number is not finite.
std::string csv_number(double value);

}  // namespace nasp
