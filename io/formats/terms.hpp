#pragma once

#include <cmath>
#include <string>

#include <fmt/format.h>

#include "core/model/game.hpp"
#include "io/formats/expression_parser.hpp"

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

/// The constraints whose prices a follower sets; see sets_prices().
inline std::vector<Constraint> priced_constraints(const Player& player, const Follower& auctioneer) {
  std::vector<Constraint> rows = gradient(auctioneer);
  for (std::size_t k = 0; k < rows.size(); ++k)
    rows[k].equality = player.variables[auctioneer.variables[k]].bounds == unrestricted;
  return rows;
}

/// A player's constraint for a message, with its variables on the left and the first of them positive.
/// The variables of a player without a name are those of Commons::whole, and stay as they are.
inline std::string constraint_text(const Player& player, const Constraint& constraint) {
  constexpr int most = 8;
  const int count = length(constraint.terms);
  const double sign = count > 0 && constraint.terms[0].coefficient < 0 ? -1 : 1;
  Terms terms;
  for (int k = 0; k < std::min(count, most); ++k) {
    const std::string& name = player.variables[constraint.terms[k].index].name;
    terms.add(sign * constraint.terms[k].coefficient, player.name.empty() ? name : spelt(name));
  }
  const char* inequality = sign > 0 ? ">=" : "<=";
  return fmt::format("{}{} {} {}", terms.text(), count > most ? " + ..." : "",
                     constraint.equality ? "=" : inequality, 0.0 - sign * constraint.constant);
}

}  // namespace nasp
