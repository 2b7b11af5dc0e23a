#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace nasp {

/// Without blanks at either end, no-break spaces included.
std::string_view trim(std::string_view text);

/// Compares ASCII letters without their case.
bool same_letters(std::string_view a, std::string_view b);

std::vector<std::string> split(std::string_view text, char separator);

/// A finite number with a decimal point, and nothing else but blanks.
std::optional<double> parse_number(std::string_view text);

/// Whether the mark might separate thousands, as in 1,234 or 12.500.
bool may_group_thousands(std::string_view cell, char mark);

/// true, false, yes or no, in any case.
std::optional<bool> parse_truth(std::string_view text);

/// The text in quotes, cut short and on one line, for a message.
std::string in_quotes(std::string_view text);

/// "; did you mean 'x'?" for the known name nearest to a misspelt one, or nothing if none is near.
std::string suggestion(std::string_view wrong, std::span<const std::string_view> known);

/// The names of some items, for suggestion().
template <class Range>
std::vector<std::string_view> names_in(const Range& items) {
  std::vector<std::string_view> names;
  names.reserve(items.size());
  for (const auto& item : items) names.emplace_back(item.name);
  return names;
}

/// A number for people: about six digits, without an exponent where that is short.
std::string readable(double value);

/// "1 result", "2 results".
std::string counted(std::int64_t count, std::string_view noun);

}  // namespace nasp
