#pragma once

#include <optional>

#include "core/lp/answer.hpp"
#include "core/lp/basis_factors.hpp"

namespace nasp {

/// A point of a polyhedron, and a basis that gives some variables in terms of the others. The variables are
/// the columns and then the rows. A non-basic one may lie anywhere in its range.
class Dictionary {
 public:
  /// What a later solve needs to go on from here.
  struct Start {
    std::vector<int> basic;
    std::vector<double> values;
  };

  [[nodiscard]] Start start() const { return {basic_, values_}; }
  void go_to(const Start& start);

  /// A basis of the moves that keep the fixed columns and rows as they are. Each has the change of every
  /// column, and then of every row.
  std::vector<std::vector<double>> free_directions(const Bounds& bounds);

 protected:
  /// `matrix` must outlive this.
  explicit Dictionary(const Polyhedron& matrix);

  void set_ranges(const Bounds& bounds);
  /// Basic variables without a pivot above `least` give way to rows.
  void refactor(double least);
  void place_basic_variables();
  /// Adds the moves of the basic variables to those of some non-basic ones.
  void complete(std::vector<Term>& move);
  /// Sets `prices_` to those of the rows under a cost for each variable.
  void price(const auto& cost_of, double noise) {
    for (int r = 0; r < rows_; ++r) prices_[r] = cost_of(basic_[r]);
    factors_.solve_transposed(prices_, noise);
  }
  /// Sets `prices_` to those under a cost of 1 for one basic variable.
  void price_variable(int variable);
  /// What the basic variables add to that cost, for a unit of a non-basic one.
  [[nodiscard]] Sum rate_of(int variable) const { return dot(factors_.column(variable), prices_); }
  /// The entering variable moves the leaving one at this rate.
  void pivot(int leaving, int entering, double rate);

  /// The basic variable that is farthest out of its range; or -1.
  [[nodiscard]] int most_violated() const;
  /// Finds a feasible point near this one by the dual method, which `slopes_` steer. If there is none,
  /// `prices_` are the weights of a contradiction. Nothing is returned if the method fails.
  std::optional<LpStatus> dual_pivots();

  [[nodiscard]] bool is_basic(int variable) const { return positions_[variable] >= 0; }
  [[nodiscard]] bool can_move(int variable, double sign) const {
    return sign > 0 ? values_[variable] < ranges_[variable].upper
                    : values_[variable] > ranges_[variable].lower;
  }

  const Polyhedron& matrix_;
  int rows_;
  int columns_;
  std::vector<Interval> ranges_;
  std::vector<double> values_;
  std::vector<int> unfixed_;    ///< The variables whose range has more than one value.
  std::vector<double> slopes_;  ///< Of the cost, in those of them that are not basic.
  std::vector<double> prices_;
  std::vector<Term> move_;

 private:
  /// Sets `row_` to the rates at which the unfixed non-basic variables move a basic one.
  void find_row(int variable);
  [[nodiscard]] Term dual_ratio_test(double sign) const;

  BasisFactors factors_;
  std::vector<int> basic_;
  std::vector<int> positions_;  ///< -1 for a non-basic variable.
  std::vector<double> norms_;   ///< Devex's estimates of the squares of each basic variable's rates.
  std::vector<double> work_;
  std::vector<double> rates_;  ///< All 0 between calls.
  std::vector<Term> row_;
};

}  // namespace nasp
