#pragma once

#include <optional>

#include "io/text/csv.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// One CSV file of a network, row by row, as pandas or a spreadsheet of any locale saves it. Each InputError
/// names the file and the line.
class Sheet {
 public:
  /// Reads the header.
  Sheet(std::string_view file, std::string_view text, Warnings& warnings);

  /// Goes to the next row. After the last, it throws if some number's comma or point was ambiguous.
  bool next();

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  /// -1 if there is none. Its cells then count as empty, and a column that is spelt nearly so gets a warning.
  [[nodiscard]] int column(std::string_view name) const;
  [[nodiscard]] std::string_view cell(int column) const;
  /// The cell under `name`, or else the first.
  [[nodiscard]] std::string_view name() const { return cell(name_column_); }

  /// Nothing for an empty cell or NaN. It may be infinite.
  std::optional<double> number(int column);
  std::optional<double> number(std::string_view name) { return number(column(name)); }
  std::optional<bool> truth(int column);

  [[noreturn]] void fail(std::string_view problem) const;
  [[noreturn]] void expected(int column, std::string_view what) const;

 private:
  /// What the numbers show of a comma or a point.
  struct Mark {
    bool is_decimal = false;
    std::string doubt;  ///< A message about the first cell in which it might separate thousands.
  };

  [[nodiscard]] std::string place() const;
  void note(Mark& mark, char sign, std::string_view cell);

  std::string file_;
  Warnings& warnings_;
  char delimiter_;
  bool is_plain_;  ///< No number can hold a comma.
  CsvReader reader_;
  std::vector<std::string> header_;
  int name_column_ = 0;
  Mark comma_;
  Mark point_;
};

}  // namespace nasp
