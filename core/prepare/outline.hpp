#pragma once

#include "core/model/game.hpp"

namespace nasp {

/// The numbers of a game that tell where its variables lie, over one list of all variables and then the
/// prices.
struct Outline {
  /// coefficient * x[own] * x[other], without the last factor if `other` is -1.
  struct Cost {
    int own = 0;
    int other = -1;
    double coefficient = 0;
  };

  explicit Outline(const Game& game);

  [[nodiscard]] int size() const { return length(bounds); }
  [[nodiscard]] int index(Symbol symbol) const {
    return (symbol.is_price() ? starts.back() : starts[symbol.owner]) + symbol.index;
  }
  /// One number for each index, as one for each symbol.
  [[nodiscard]] Profile by_symbol(std::span<const double> values) const;

  std::vector<int> starts;     ///< Of each player's variables, and last of the prices.
  std::vector<bool> whole;     ///< Whether each is an integer variable.
  std::vector<double> widths;  ///< Between the bounds that each variable was declared with.
                               /// What its bounds, and the constraints on it alone, leave to each variable.
  std::vector<Interval> bounds;
  /// What other constraints leave of that, as far as a few passes over them show.
  std::vector<Interval> ranges;
  /// For each variable, the size of the sums that its range comes from, and so of their rounding error.
  std::vector<double> range_terms;
  /// The constraints on several variables, and then the gradients of followers and quadratic leaders.
  std::vector<Constraint> rows;
  std::vector<Constraint> markets;
  std::vector<std::vector<Cost>> costs;  ///< For each player.
};

}  // namespace nasp
