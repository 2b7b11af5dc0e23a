#include "io/pypsa/sheet.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/base/linear.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// The first one in the header, as later names may hold the others. A file of one column has none.
char first_delimiter(std::string_view text) {
  bool is_quoted = false;
  for (const char c : text.substr(std::min(text.find_first_not_of(" \r\n"), text.size()))) {
    if (c == '"') is_quoted = !is_quoted;
    if (is_quoted) continue;
    if (c == ',' || c == ';' || c == '\t') return c;
    if (c == '\n' || c == '\r') break;
  }
  return '\0';
}

/// Spreadsheets write these in their own language.
constexpr std::array<std::array<std::string_view, 2>, 6> truth_words{{
    {"FALSCH", "WAHR"},
    {"FAUX", "VRAI"},
    {"FALSO", "VERDADERO"},
    {"FALSO", "VERO"},
    {"FALSO", "VERDADEIRO"},
    {"ONWAAR", "WAAR"},
}};

}  // namespace

Sheet::Sheet(std::string_view file, std::string_view text, Warnings& warnings)
    : file_(file),
      warnings_(warnings),
      delimiter_(first_delimiter(text)),
      is_plain_(delimiter_ == ',' && text.find('"') == std::string_view::npos),
      reader_(text, delimiter_, limits::network_values) {
  // Excel's hint at the delimiter is no header.
  if (next() && cell(0) == "sep=") next();
  header_.assign(reader_.cells().begin(), reader_.cells().end());
  if (std::ranges::count(header_, "name") > 0) name_column_ = column("name");
  std::vector<std::string_view> names = reader_.cells();
  std::erase(names, "");
  std::sort(names.begin(), names.end());
  if (const auto twin = std::adjacent_find(names.begin(), names.end()); twin != names.end())
    fail("the column " + in_quotes(*twin) + " is repeated; keep one of the two");
}

bool Sheet::next() {
  bool has_row = false;
  try {
    has_row = reader_.next();
  } catch (const InputError& error) {
    throw InputError(file_ + ": " + error.what());
  }
  if (!header_.empty() && reader_.cells().size() > header_.size()) {
    fail(fmt::format("the row has {} cells, but the header has {}", reader_.cells().size(), header_.size()));
  }
  if (has_row) return true;
  const bool commas_are_decimal = !point_.is_decimal && (comma_.is_decimal || delimiter_ == ';');
  if (!comma_.doubt.empty() && !commas_are_decimal) throw InputError(comma_.doubt);
  if (!point_.doubt.empty() && (comma_.is_decimal || commas_are_decimal)) throw InputError(point_.doubt);
  return false;
}

int Sheet::column(std::string_view name) const {
  const auto found = std::find(header_.begin(), header_.end(), name);
  if (found != header_.end()) return static_cast<int>(found - header_.begin());
  const auto is_alike = [](unsigned char a, char b) { return (a == ' ' ? '_' : std::tolower(a)) == b; };
  for (const std::string& other : header_) {
    if (!std::ranges::equal(other, name, is_alike)) continue;
    std::string warning = fmt::format("{}: the column {} is ignored, as in PyPSA; did you mean '{}'?", file_,
                                      in_quotes(other), name);
    if (std::ranges::count(warnings_, warning) == 0) warnings_.push_back(std::move(warning));
    break;
  }
  return -1;
}

std::string_view Sheet::cell(int column) const {
  return column >= 0 && column < length(reader_.cells()) ? reader_.cells()[column] : std::string_view();
}

void Sheet::note(Mark& mark, char sign, std::string_view cell) {
  if (cell.find(sign) == std::string_view::npos) return;
  if (!may_group_thousands(cell, sign)) {
    mark.is_decimal = true;
  } else if (mark.doubt.empty()) {
    mark.doubt = fmt::format(
        "{}: {} is ambiguous, as '{}' may separate thousands or decimals. Save the file without thousands "
        "separators, and with one decimal mark",
        place(), in_quotes(cell), sign);
  }
}

std::optional<double> Sheet::number(int column) {
  std::string_view text = cell(column);
  if (text.empty()) return std::nullopt;
  std::string with_point;
  if (!is_plain_) {
    note(comma_, ',', text);
    note(point_, '.', text);
    if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
      with_point = text;
      with_point[comma] = '.';
      text = with_point;
    }
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size())
    return std::isnan(value) ? std::nullopt : std::optional(value);
  if (const auto typeset = parse_number(text)) return typeset;
  // R's spelling of NaN.
  if (text == "NA") return std::nullopt;
  expected(column, "a number, without units or thousands separators");
}

std::optional<bool> Sheet::truth(int column) {
  const std::string_view text = cell(column);
  if (text.empty() || same_letters(text, "nan")) return std::nullopt;
  if (const auto truth = parse_truth(text)) return truth;
  for (const auto& [no, yes] : truth_words) {
    if (same_letters(text, no) || same_letters(text, yes)) return same_letters(text, yes);
  }
  const std::optional<double> value =
      text.find_first_not_of("01.,") == std::string_view::npos ? number(column) : 2;
  if (value != 0.0 && value != 1.0) expected(column, "True or False");
  return value == 1.0;
}

std::string Sheet::place() const { return fmt::format("{}, line {}", file_, reader_.line()); }

void Sheet::fail(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", place(), problem));
}

void Sheet::expected(int column, std::string_view what) const {
  fail(fmt::format("in the row {} and the column {}, expected {}, but found {}", in_quotes(name()),
                   in_quotes(header_[column]), what,
                   cell(column).empty() ? "nothing" : in_quotes(cell(column))));
}

}  // namespace nasp
