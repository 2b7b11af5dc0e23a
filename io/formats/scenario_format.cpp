#include "io/formats/scenario_format.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr const char* value_forms = "expected a number, true, false, null or a factor such as x1.1";

/// A value as JSON, so that two spellings of it are equal.
std::optional<std::string> canonical(std::string_view text) {
  if (const auto number = parse_number(text)) return fmt::format("{}", *number + 0.0);
  if (const auto truth = parse_truth(text)) return *truth ? "true" : "false";
  if (same_letters(trim(text), "null") || same_letters(trim(text), "none")) return "null";
  return std::nullopt;
}

/// FROM:TO:STEP, of numbers or of factors.
class Range {
 public:
  explicit Range(std::string_view text) : prefix_(trim(text).starts_with('x') ? "x" : "") {
    std::vector<double> numbers;
    for (const std::string& part : split(trim(text).substr(prefix_.size()), ':'))
      numbers.push_back(parse_number(part).value_or(NAN));
    size_ = numbers.size() == 3 ? 1 + std::floor((numbers[1] - numbers[0]) / numbers[2] + 1e-9) : NAN;
    if (!(size_ >= 1) || std::isinf(size_))
      throw InputError(fmt::format("{}, or FROM:TO:STEP, but found {}", value_forms, in_quotes(text)));
    from_ = numbers[0];
    step_ = numbers[2];
  }

  [[nodiscard]] double size() const { return size_; }

  void add_to(std::vector<std::string>& values) const {
    for (int k = 0; k < static_cast<int>(size_); ++k) {
      // Rounding keeps 0.1 + 2 * 0.1 at 0.3.
      const double value = from_ + k * step_;
      values.push_back(setting_value(fmt::format("{}{:.14g}", prefix_,
                                                 std::abs(value) < 1e-9 * std::abs(step_) ? 0 : value))
                           .value_or("null"));
    }
  }

 private:
  std::string_view prefix_;
  double size_ = 0;
  double from_ = 0;
  double step_ = 0;
};

std::string with_point(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  return cell;
}

bool is_value(const std::string& cell) {
  const bool is_figure =
      cell.find_first_of("0123456789") != npos && cell.find_first_not_of("0123456789.,+- %") == npos;
  return is_figure || canonical(with_point(cell));
}

/// What spreadsheets and R write where a formula gave no number.
bool is_failed_value(std::string_view cell) {
  constexpr std::array marks{"#N/A",    "#DIV/0!", "#NAME?", "#NUM!", "#REF!",
                             "#VALUE!", "NA",      "NaN",    "Inf",   "-Inf"};
  return std::any_of(marks.begin(), marks.end(), [&](const char* mark) { return same_letters(cell, mark); });
}

bool has_only_notes(const CsvRow& row, const CsvRow& header) {
  for (std::size_t c = 0; c < row.cells.size(); ++c) {
    if (!row.cells[c].empty() && (c >= header.cells.size() || !is_note(header.cells[c]))) return false;
  }
  return true;
}

/// The header is the first row without values that comes just before a row with one, or before rows that have
/// only its notes.
std::optional<std::size_t> header_of(const std::vector<CsvRow>& rows, const IsKey& is_key) {
  const auto has_value = [&](const CsvRow& row) {
    return std::any_of(row.cells.begin(), row.cells.end(), [&](const std::string& cell) {
      // A parameter may well be named x1.
      return is_value(cell) || is_failed_value(cell) ||
             (factor_in(with_point(cell)) && is_key && !is_key(cell));
    });
  };
  const auto has_key = [](const CsvRow& row) {
    return std::any_of(row.cells.begin(), row.cells.end(),
                       [](const std::string& cell) { return !cell.empty() && !is_note(cell); });
  };
  std::size_t last = 0;
  while (last + 1 < rows.size() && (has_value(rows[last]) || !has_value(rows[last + 1]))) ++last;
  if (last + 1 >= rows.size()) return std::nullopt;
  constexpr std::size_t most_baselines = 50;
  for (std::size_t r = last - std::min(last, most_baselines); r < last; ++r) {
    const auto below = std::span(rows).subspan(r + 1, last - r);
    if (has_key(rows[r]) && !has_value(rows[r]) &&
        std::all_of(below.begin(), below.end(),
                    [&](const CsvRow& row) { return has_only_notes(row, rows[r]); }))
      return r;
  }
  return last;
}

/// Without the fences of a table that was pasted as a block of code.
std::vector<CsvRow> rows_of(std::string_view text, char delimiter, std::size_t most) {
  std::vector<CsvRow> rows = parse_csv(text, delimiter, most);
  std::erase_if(rows,
                [](const CsvRow& row) { return row.cells.size() == 1 && row.cells[0].starts_with("```"); });
  return rows;
}

/// The delimiter that gives the widest header, and then the one that it ends in. A table of one column gets
/// the semicolon, which leaves its decimal commas alone.
char delimiter_of(std::string_view text, const IsKey& is_key) {
  char best = ';';
  std::pair<std::size_t, bool> widest;
  for (const char delimiter : {';', '\t', ',', '|'}) {
    const std::vector<CsvRow> rows = rows_of(text, delimiter, 100);
    const auto header = header_of(rows, is_key);
    if (!header) continue;
    const std::string& end = rows[*header].cells.back();
    const std::pair width(rows[*header].cells.size(), end.find_last_of(";,|") != end.size() - 1);
    if (width > widest) {
      widest = width;
      best = delimiter;
    }
  }
  return best;
}

/// Reads cells, and takes a mark that might separate thousands as a decimal mark only if the table bears it
/// out.
class CellReader {
 public:
  CellReader(std::span<const std::string> keys, std::span<const CsvRow> rows, bool commas_are_usual) {
    for (const CsvRow& row : rows) {
      for (std::size_t c = 0; c < std::min(keys.size(), row.cells.size()); ++c) {
        const std::string& cell = row.cells[c];
        if (is_note(keys[c]) || !is_value(cell)) continue;
        if (cell.find(',') != npos && !may_group_thousands(cell, ',')) comma_ = true;
        if (cell.find('.') != npos && !may_group_thousands(cell, '.')) point_ = true;
      }
    }
    if (!comma_ && !point_) (commas_are_usual ? comma_ : point_) = true;
  }

  [[nodiscard]] std::string read(const std::string& cell) const {
    if (cell.empty()) return "";
    const auto value = setting_value(with_point(cell));
    if (!value)
      throw InputError(fmt::format("{}, without units or thousands separators, but found {}", value_forms,
                                   in_quotes(cell)));
    for (const char mark : {',', '.'}) {
      if (factor_in(*value) || !may_group_thousands(cell, mark) ||
          (comma_ != point_ && comma_ == (mark == ',')))
        continue;
      throw InputError(
          fmt::format("{} is ambiguous, as '{}' may separate thousands or decimals. Leave it out, or add a 0 "
                      "after the decimals",
                      in_quotes(cell), mark));
    }
    return *value;
  }

 private:
  bool comma_ = false;
  bool point_ = false;
};

/// The header, with a # before each column that can only hold notes: the row numbers that pandas writes
/// first, and text under a name that is no key.
std::vector<std::string> keys_of(const CsvRow& header, std::span<const CsvRow> rows, const IsKey& is_key,
                                 Warnings& warnings) {
  std::vector<std::string> keys = header.cells;
  for (std::size_t c = 0; c < keys.size(); ++c) {
    const auto is_filled = [&](const CsvRow& row) { return c < row.cells.size() && !row.cells[c].empty(); };
    const auto has_text = [&](const CsvRow& row) {
      return is_filled(row) && !is_value(row.cells[c]) && !setting_value(with_point(row.cells[c]));
    };
    if (c == 0 && keys[c].empty() && std::all_of(rows.begin(), rows.end(), is_filled)) keys[c] = "#row";
    if (keys[c].empty() || is_note(keys[c]) || !is_key) continue;
    const auto is_text = [&](const CsvRow& row) { return !is_filled(row) || has_text(row); };
    if (std::none_of(rows.begin(), rows.end(), has_text) || !std::all_of(rows.begin(), rows.end(), is_text) ||
        is_key(keys[c]))
      continue;
    warnings.push_back(fmt::format("the column {} is no sweep key and holds text, so it is kept as notes",
                                   in_quotes(keys[c])));
    keys[c].insert(0, "#");
  }
  return keys;
}

/// Throws InputError if the row that passes for the header lies under one with more sweep keys.
/// Units cannot be skipped, as they may not be those of the model.
void refuse_units_row(std::span<const CsvRow> rows, std::size_t header, const IsKey& is_key) {
  if (!is_key) return;
  const auto keys_in = [&](const CsvRow& row) {
    return std::count_if(row.cells.begin(), row.cells.end(), [&](const std::string& cell) {
      return !cell.empty() && !is_note(cell) && is_key(cell);
    });
  };
  constexpr std::size_t most_rows_of_text = 3;
  for (std::size_t r = header - std::min(header, most_rows_of_text); r < header; ++r) {
    if (const auto keys = keys_in(rows[r]); keys == 0 || keys <= keys_in(rows[header])) continue;
    throw InputError(fmt::format(
        "line {}, under the header in line {}, has text instead of values: {}. Remove a row of units, and "
        "give the numbers in the units of the model",
        rows[r + 1].line, rows[r].line, in_quotes(fmt::format("{}", fmt::join(rows[r + 1].cells, ", ")))));
  }
}

}  // namespace

std::optional<double> factor_in(std::string_view value) {
  if (value.size() > 2 && value.front() == '"' && value.back() == '"')
    value = value.substr(1, value.size() - 2);
  return value.starts_with('x') || value.starts_with('X') ? parse_number(value.substr(1)) : std::nullopt;
}

std::optional<std::string> setting_value(std::string_view text) {
  const auto factor = factor_in(trim(text));
  return factor ? fmt::format(R"("x{}")", *factor + 0.0) : canonical(text);
}

std::size_t axis_size(std::string_view text) {
  const std::size_t equals = text.rfind('=');
  if (equals == npos || trim(text.substr(0, equals)).empty() || is_note(trim(text)))
    throw InputError("expected KEY=VALUE, but found " + in_quotes(text));
  double size = 0;
  for (const std::string& part : split(text.substr(equals + 1), ',')) {
    size += setting_value(part) ? 1 : Range(part).size();
    if (size > limits::table_cells)
      throw InputError(
          fmt::format("{} is over the limit of {} values", in_quotes(part), limits::table_cells));
  }
  return static_cast<std::size_t>(size);
}

Axis read_axis(std::string_view text) {
  Axis axis;
  axis.values.reserve(axis_size(text));
  const std::size_t equals = text.rfind('=');
  axis.key = as_utf8(trim(text.substr(0, equals)));
  for (const std::string& part : split(text.substr(equals + 1), ',')) {
    if (auto value = setting_value(part)) {
      axis.values.push_back(std::move(*value));
    } else {
      Range(part).add_to(axis.values);
    }
  }
  return axis;
}

ScenarioTable read_scenario_table(std::string_view text, Warnings& warnings, const IsKey& is_key) {
  const char delimiter = delimiter_of(text, is_key);
  const std::vector<CsvRow> all = rows_of(text, delimiter, npos);
  const auto header = header_of(all, is_key);
  if (!header)
    throw InputError(
        "expected a header row of sweep keys, and below it rows of numbers, true, false or null");
  refuse_units_row(all, *header, is_key);
  if (*header > 0)
    warnings.push_back(fmt::format(
        "the scenario table starts at its header in line {}; what is above is ignored", all[*header].line));
  const std::span<const CsvRow> rows = std::span(all).subspan(*header + 1);
  const std::vector<std::string> keys = keys_of(all[*header], rows, is_key, warnings);
  const auto is_total = [](const std::string& cell) { return same_letters(cell, "total"); };
  if (std::any_of(rows.back().cells.begin(), rows.back().cells.end(), is_total))
    warnings.push_back(fmt::format(
        "line {} is named Total, and is solved as a scenario; remove it if it only adds up the others",
        rows.back().line));
  if (keys.size() * rows.size() > limits::table_cells)
    throw InputError(fmt::format("the table is over the limit of {} cells", limits::table_cells));
  const CellReader reader(keys, rows, delimiter == ';' && keys.size() > 1);
  ScenarioTable table;
  for (const std::string& key : keys) table.columns.push_back({key, {}});
  for (const CsvRow& row : rows) {
    for (std::size_t c = 0; c < std::max(keys.size(), row.cells.size()); ++c) {
      const std::string cell = c < row.cells.size() ? row.cells[c] : "";
      if (c >= keys.size() || keys[c].empty()) {
        if (cell.empty()) continue;
        throw InputError(
            fmt::format("line {}, column {}: {} has no key in the header", row.line, c + 1, in_quotes(cell)));
      }
      try {
        table.columns[c].values.push_back(is_note(keys[c]) ? cell : reader.read(cell));
      } catch (const InputError& error) {
        throw InputError(fmt::format("line {}, column {}: {}", row.line, in_quotes(keys[c]), error.what()) +
                         (is_value(cell) || is_failed_value(cell)
                              ? ""
                              : ". Remove a row of units; a column of notes needs a # before its header"));
      }
    }
  }
  std::erase_if(table.columns, [](const Axis& column) { return column.key.empty(); });
  if (std::all_of(table.columns.begin(), table.columns.end(),
                  [](const Axis& column) { return is_note(column.key); }))
    throw InputError("expected a column with a sweep key, but all are notes");
  return table;
}

}  // namespace nasp
