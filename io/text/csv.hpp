#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace nasp {

/// Goes through the rows that are not empty, and copies only cells in quotes.
class CsvReader {
 public:
  CsvReader(std::string_view text, char delimiter, std::size_t most_cells)
      : rest_(text), delimiter_(delimiter), most_cells_(most_cells) {}

  /// False after the last row. Throws InputError for an open quote or too many cells.
  bool next();
  [[nodiscard]] std::size_t line() const { return line_; }
  /// Trimmed, and without the empty ones at the end. They last until the next row.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }

 private:
  std::string_view take_cell();

  std::string_view rest_;
  char delimiter_;
  std::size_t most_cells_;
  std::size_t count_ = 0;
  std::size_t line_ = 1;
  std::size_t next_line_ = 1;
  std::vector<std::string_view> cells_;
  std::deque<std::string> quoted_;
};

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
