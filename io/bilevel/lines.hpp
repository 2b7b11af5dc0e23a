#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What the readers of MPS and AUX files share.

namespace nasp {

/// The size of a number that a game can hold.
inline constexpr double largest_mps_number = 1e15;

/// Walks through a text with any line ends.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// The next line without its end, or nothing after the last.
  std::optional<std::string_view> next();
  /// Of the line that next() gave last, from 1.
  [[nodiscard]] int number() const { return number_; }

 private:
  std::string_view rest_;
  int number_ = 0;
};

/// Removes the first word from `text`, and returns it. It is empty if only blanks were left.
std::string_view take_word(std::string_view& text);

/// With ASCII letters in upper case, as keywords are compared.
std::string in_capitals(std::string_view word);

/// Throws an InputError that names the line.
[[noreturn]] void fail_at(int line, const std::string& problem);

/// A number of a size that a game can hold. `what` names it in the InputError.
double read_coefficient(std::string_view word, int line, std::string_view what);

/// Likewise, but "inf", "infinity" and sizes from 1e20 on give an infinity.
double read_limit(std::string_view word, int line, std::string_view what);

/// Whether a word such as MIN, MAX or MAXIMIZE, in any case, says to maximize. Nothing for other words.
std::optional<bool> says_maximize(std::string_view word);

}  // namespace nasp
