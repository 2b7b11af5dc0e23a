#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/base/linear.hpp"

namespace nasp {

inline Interval intersection(Interval a, Interval b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}

/// The least value of sign * (the terms without one column), within the ranges that `range_of` gives.
Sum least_of_others(std::span<const Term> terms, double sign, int column, const auto& range_of) {
  Sum least;
  for (const auto& [j, coefficient] : terms) {
    if (j != column)
      least.add(sign * coefficient * (sign * coefficient > 0 ? range_of(j).lower : range_of(j).upper));
  }
  return least;
}

/// The constraints of an LP: bounds on the columns x and on the rows A x.
struct Polyhedron {
  std::vector<Interval> columns;
  std::vector<Interval> rows;
  std::vector<int> row_ends;  ///< Row r is entries[row_ends[r - 1], row_ends[r]).
  std::vector<Term> entries;

  int add_column(Interval bounds) {
    columns.push_back(bounds);
    return length(columns) - 1;
  }

  /// No column may appear twice in `terms`.
  int add_row(std::span<const Term> terms, Interval bounds) {
    entries.insert(entries.end(), terms.begin(), terms.end());
    row_ends.push_back(length(entries));
    rows.push_back(bounds);
    return length(rows) - 1;
  }

  void reserve_like(const Polyhedron& other) {
    columns.reserve(other.columns.size());
    rows.reserve(other.rows.size());
    row_ends.reserve(other.rows.size());
    entries.reserve(other.entries.size());
  }

  /// Divides each row from this one on by a power of two, so that its largest entry is about 1.
  void scale_rows(int first = 0);

  [[nodiscard]] std::span<const Term> row(int index) const {
    const int begin = index == 0 ? 0 : row_ends[index - 1];
    return std::span(entries).subspan(begin, row_ends[index] - begin);
  }
};

/// The distance of a column or row from one of its finite bounds.
struct Slack {
  int index = 0;
  bool is_row = false;
  bool to_upper = false;

  static Slack of_column(int column) { return {column, false, false}; }
  static Slack of_row(int row) { return {row, true, false}; }
  [[nodiscard]] Slack upper() const { return {index, is_row, true}; }
};

/// For each pair, which of its slacks are held at 0. With every pair settled it names a complementarity
/// polyhedron.
using Encoding = std::vector<std::uint8_t>;

inline constexpr std::uint8_t unsettled = 0;
inline constexpr std::uint8_t first_zero = 1;
inline constexpr std::uint8_t second_zero = 2;
constexpr std::uint8_t other_side(std::uint8_t side) { return first_zero + second_zero - side; }

/// first * second = 0
struct Pair {
  Slack first;
  Slack second;
  /// Whether it is a lower digit of a number than the pair before it, and so of no use to branch on first.
  bool follows = false;

  [[nodiscard]] Slack side(std::uint8_t held) const { return held == first_zero ? first : second; }
  /// Whether it leaves two values to one column.
  [[nodiscard]] bool is_binary() const {
    return !first.is_row && !second.is_row && first.index == second.index;
  }
};

/// A column that is a multiple of `step`. It equals base + the digits, each of which is a column with two
/// values. An endless one has too many values for digits.
struct IntegerColumn {
  int column = 0;
  double step = 1;
  double base = 0;
  int first_pair = 0;        ///< That of its first digit. The others follow.
  std::vector<Term> digits;  ///< The highest first.
  /// Only an endless one has it: how a message begins that names it and its player.
  std::string complaint;

  [[nodiscard]] bool is_endless() const { return !complaint.empty(); }
};

/// The column or row that has the value of some sum, divided by `factor`. An empty sum has the index -1.
struct Gauge {
  int index = -1;
  bool is_row = false;
  double factor = 1;
  double step = 0;  ///< Its values at whole points are multiples of this, unless that is 0.
};

/// A follower with integer variables, or an independent part of one. It has to be optimal in each solution.
/// Its links are the leader's integers in its constraints.
struct IntegerFollower {
  int number = 0;            ///< Among those of all players.
  std::vector<int> columns;  ///< Those of its own variables, and then those of its links.
  /// These are over its own variables and its links, in that order. Each row is an equation or has a lower
  /// bound.
  Polyhedron program;
  std::vector<double> steps;
  std::vector<double> errors;  ///< By which each row may be missed, however small its terms.
  std::vector<double> cost;    ///< Of its own variables.
  /// The gauges of its cost, of each row, and of the links' terms in each row. Nodes limit those.
  Gauge of_cost = {};
  std::vector<Gauge> of_rows = {};
  std::vector<Gauge> of_links = {};
  std::string subject = {};  ///< How a message names it and its player.

  [[nodiscard]] int own() const { return length(cost); }
  /// What one of its terms adds to the error of a row. A whole number is exact, so a big M excuses nothing.
  [[nodiscard]] double error_of(int k, double term) const {
    return (steps[k] != 0 ? tol::recomputed : 2 * tol::row) * std::abs(term);
  }
  /// Makes it part of another problem, given the new place of each column and row.
  void renumber(const auto& column_of, const auto& row_of) {
    for (int& column : columns) column = column_of(column);
    for (const std::span<Gauge> gauges : {{&of_cost, 1}, std::span(of_rows), std::span(of_links)}) {
      for (Gauge& gauge : gauges) {
        if (gauge.index >= 0) gauge.index = gauge.is_row ? row_of(gauge.index) : column_of(gauge.index);
      }
    }
  }
};

/// The constraints of an LP with complementarity pairs.
struct Lpcc {
  Polyhedron relaxation;
  std::vector<Pair> pairs;
  std::vector<IntegerColumn> integers = {};     ///< The pairs say this too, so it is not stored.
  std::vector<IntegerFollower> followers = {};  ///< Only a searched problem has them.

  [[nodiscard]] Interval range(Slack slack) const {
    return (slack.is_row ? relaxation.rows : relaxation.columns)[slack.index];
  }
  [[nodiscard]] int place_of(Slack slack) const {
    return slack.index + (slack.is_row ? length(relaxation.columns) : 0);
  }
  [[nodiscard]] int place_of(const Gauge& gauge) const { return place_of(Slack{gauge.index, gauge.is_row}); }
  [[nodiscard]] double bound(Slack slack) const {
    return slack.to_upper ? range(slack).upper : range(slack).lower;
  }
};

/// Column and row bounds.
struct Bounds {
  std::vector<Interval> columns;
  std::vector<Interval> rows;
};

/// The entry for a place in a list for the columns and one for the rows. The rows count on from the columns.
template <class Lists>
auto& at_place(Lists& lists, int place) {
  return place < length(lists.columns) ? lists.columns[place] : lists.rows[place - length(lists.columns)];
}

/// How a proof of optimality or infeasibility leans on each column and row: on its lower bound if positive,
/// on its upper bound if negative.
struct Slopes {
  std::vector<double> columns;
  std::vector<double> rows;
};

/// Where a column or row stands in a basis. The numbers are Clp's, and checkpoints store them.
namespace place {
inline constexpr std::uint8_t at_zero = 0;
inline constexpr std::uint8_t basic = 1;
inline constexpr std::uint8_t at_upper = 2;
inline constexpr std::uint8_t at_lower = 3;
}  // namespace place

/// The place of each column and row.
struct Basis {
  std::vector<std::uint8_t> columns;
  std::vector<std::uint8_t> rows;
};

/// Fixes each column and row at the bound that a proof of optimality leans on.
void hold_leaned_on(const Slopes& slopes, Bounds& bounds);

/// Sets `bounds` to those of the relaxation with the encoding's slacks at 0. False if they contradict.
bool restrict_bounds(const Lpcc& problem, const Encoding& encoding, Bounds& bounds);

std::uint64_t fingerprint(const IntegerFollower& follower);
std::uint64_t fingerprint(const Lpcc& problem);

}  // namespace nasp
