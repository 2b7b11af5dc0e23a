#pragma once

#include <cmath>
#include <string>

#include <fmt/format.h>

namespace nasp {

/// A sum as text, term after term.
class Terms {
 public:
  void add(double coefficient, const std::string& factors) {
    if (coefficient == 0) return;
    if (!text_.empty()) text_ += coefficient < 0 ? " - " : " + ";
    if (text_.empty() && coefficient < 0) text_ += '-';
    const double size = std::abs(coefficient);
    text_ += size == 1 && !factors.empty() ? factors
                                           : fmt::format("{}{}{}", size, factors.empty() ? "" : "*", factors);
  }
  [[nodiscard]] std::string text() const { return text_.empty() ? "0" : text_; }
  [[nodiscard]] std::string relation(double constant, bool equality) const {
    return fmt::format("{} {} {}", text(), equality ? "=" : ">=", 0.0 - constant);
  }

 private:
  std::string text_;
};

}  // namespace nasp
