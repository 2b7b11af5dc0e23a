#pragma once

#include <array>
#include <optional>

#include "core/lp/answer.hpp"

namespace nasp {

/// value + factor * entry, where what cancels is exactly 0.
inline double plus_product(double value, double factor, double entry) {
  const double sum = value + factor * entry;
  return std::abs(sum) > tol::cancellation * std::abs(value) ? sum : 0;
}

/// A small cost that differs from column to column, and so breaks the ties that the dual method cycles on.
inline double tie_breaker(int variable) { return tol::margin * (1 + (variable * 37 % 101) / 101.0); }

/// The simplex method on a dense tableau. It solves a small LP in less time than Clp takes to set one up.
class Tableau {
 public:
  /// Whether the LP is small enough.
  static bool suits(const Polyhedron& matrix);

  /// `matrix` must outlive the tableau.
  explicit Tableau(const Polyhedron& matrix);

  /// Goes on from the last basis. Nothing is returned unless the answer passes the checks of evidence.hpp.
  std::optional<LpStatus> solve(const Lp& lp, Answer& answer);

  /// Moves as near to this basis as its pivots allow. Columns and rows that it lacks are at a bound and
  /// basic.
  void set_basis(const Basis& basis);
  [[nodiscard]] Basis basis() const;

 protected:
  /// Where a run of pivots ended. `at` is the row that cannot be met, or the column that is free to move.
  struct End {
    std::optional<LpStatus> status;
    int at = -1;
  };

  std::optional<LpStatus> attempt(const Lp& lp, Answer& answer);
  void load(const Lp& lp);
  void set_ranges(const Bounds& bounds);
  /// Computes the reduced costs, given a cost for each of the LP's columns.
  void price(std::span<const double> cost);
  /// Gives a column a cost for the dual method that favours staying, whose sign is that of its free side.
  void steer(int column, double sign);
  End dual_pivots();
  End primal_pivots();
  int most_violated_row();
  std::span<const int> movable_columns(int row, double sign, double least);
  int dual_ratio_test(int row, double sign);
  int primal_ratio_test(int column, double sign, double& step);
  void move(int column, double value);
  void pivot(int row, int column);
  bool accepts(End end, const Lp& lp, Answer& answer);

  [[nodiscard]] bool can_move(int column, double sign) const {
    const int v = nonbasic_[column];
    // A lookup needs no branch.
    return std::array{values_[v] > ranges_[v].lower, values_[v] < ranges_[v].upper}[sign > 0 ? 1 : 0];
  }
  std::span<double> line(int row) { return std::span(cells_).subspan(row * nonbasic_.size(), columns_); }
  [[nodiscard]] double cell(int row, int column) const { return cells_[row * nonbasic_.size() + column]; }

  const Polyhedron& matrix_;
  int rows_;
  int columns_;
  /// Each basic variable, then the cost, then the cost that steers the dual method, as a sum of the others.
  std::vector<double> cells_;
  /// The variable of each row and column of the tableau. The LP's columns come first, and then its rows.
  std::vector<int> basic_;
  std::vector<int> nonbasic_;
  std::vector<double> norms_;  ///< 1 and the squares of each row; 0 until that is needed.
  std::vector<Interval> ranges_;
  std::vector<double> values_;
  std::vector<std::uint8_t> at_upper_;
  std::vector<double> cost_;  ///< The one that the cells hold; empty if none.
  int pivots_ = 0;            ///< Since the cells were computed from the matrix.
  /// Room for the rows and the columns that a step concerns.
  std::vector<int> row_places_;
  std::vector<int> column_places_;
  std::vector<double> evidence_;
};

}  // namespace nasp
