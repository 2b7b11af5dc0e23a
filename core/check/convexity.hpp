#pragma once

#include "core/model/program.hpp"

namespace nasp::check {

/// For each column, the sum of other quantities that it stands for.
using Meanings = std::vector<std::vector<Term>>;

/// Whether the products of the columns are convex in the quantities that those stand for, which a Cholesky
/// factorization shows. Each square may be off by a share `tol::data` of the terms beside it.
bool is_convex(std::span<const Product> products, const Meanings& meanings);

/// The columns in terms of those that stay free once each place with a range of one value is held. Only the
/// places count that have that value at the point.
Meanings free_moves(const Polyhedron& lp, std::span<const Interval> ranges, std::span<const double> point);

/// Whether a row has the form that gives its last column the value of a sum of others.
inline bool defines_a_sum(const Polyhedron& lp, int row) {
  return lp.rows[row] == exactly(0) && !lp.row(row).empty() &&
         lp.columns[lp.row(row).back().index] == unrestricted;
}

/// Whether a row has this value at the point.
inline bool has_value(std::span<const Term> row, std::span<const double> point, double value) {
  Sum miss = dot(row, point);
  miss.add(-value);
  return std::abs(miss.value) <= tol::margin * miss.size + tol::noise;
}

/// Whether the point gives its value to each column that stands for a sum. The cost is known to be convex
/// only among such points.
bool has_sums(const Polyhedron& lp, std::span<const double> point);

}  // namespace nasp::check
