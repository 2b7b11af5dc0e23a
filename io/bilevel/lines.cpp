#include "io/bilevel/lines.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/model/builder.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// The bytes of the blank that `text` starts with, which may be a no-break space.
std::size_t blank_length(std::string_view text) {
  if (text.starts_with("\xC2\xA0")) return 2;
  return !text.empty() && static_cast<unsigned char>(text[0]) <= ' ' ? 1 : 0;
}

double read_number(std::string_view word, int line, std::string_view what) {
  if (const auto number = parse_number(word)) return *number;
  std::string spelling = in_capitals(word);
  const std::string size = spelling.substr(spelling.starts_with('-') || spelling.starts_with('+') ? 1 : 0);
  if (size == "INF" || size == "INFINITY") return spelling.starts_with('-') ? -infinity : infinity;
  // Fortran writes 1.5D+02.
  std::replace(spelling.begin(), spelling.end(), 'D', 'E');
  if (const auto number = parse_number(spelling)) return *number;
  fail_at(line,
          fmt::format("expected a number{} for {}, but found {}",
                      word.find(',') == std::string_view::npos ? "" : " with a decimal point and no commas",
                      what, in_quotes(word)));
}

}  // namespace

std::optional<std::string_view> Lines::next() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view line = rest_.substr(0, rest_.find_first_of("\r\n"));
  rest_.remove_prefix(line.size());
  if (rest_.starts_with('\r')) rest_.remove_prefix(1);
  if (rest_.starts_with('\n')) rest_.remove_prefix(1);
  ++number_;
  return line;
}

std::string_view take_word(std::string_view& text) {
  while (const std::size_t blank = blank_length(text)) text.remove_prefix(blank);
  std::size_t size = 0;
  while (size < text.size() && blank_length(text.substr(size)) == 0) ++size;
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

std::string in_capitals(std::string_view word) {
  std::string capitals(word);
  for (char& c : capitals) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return capitals;
}

void fail_at(int line, const std::string& problem) {
  throw InputError(fmt::format("line {}: {}", line, problem));
}

double read_coefficient(std::string_view word, int line, std::string_view what) {
  const double value = read_number(word, line, what);
  if (std::abs(value) > largest_mps_number)
    fail_at(line, fmt::format("{} is {}, but may be at most 1e15 in size", what, in_quotes(word)));
  return value;
}

double read_limit(std::string_view word, int line, std::string_view what) {
  const double value = read_number(word, line, what);
  return std::abs(value) >= no_bound ? std::copysign(infinity, value) : read_coefficient(word, line, what);
}

std::optional<bool> says_maximize(std::string_view word) {
  const std::string sense = in_capitals(word);
  if (sense == "MAX" || sense == "MAXIMIZE" || sense == "MAXIMISE") return true;
  if (sense == "MIN" || sense == "MINIMIZE" || sense == "MINIMISE") return false;
  return std::nullopt;
}

}  // namespace nasp
