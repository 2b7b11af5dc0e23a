#pragma once

#include <optional>

#include "core/model/problem.hpp"

// What one response of some followers says about all others to the same choice of their leader.
//
// Add up, with positive weights, each of their columns' differences between two responses times the
// difference in its optimality condition. The sum is at least 0 if the followers are monotone. But it is also
// minus the products of one response's slacks with the other's multipliers. So where one response has a
// slack, no other has that multiplier, and the reverse.

namespace nasp::check {

/// Columns that followers determine together, each with the weight of its condition.
using Reaction = std::vector<Term>;

struct Dependence {
  std::vector<int> pairs;  ///< Those that the argument covers.
  std::vector<int> seen;   ///< The other columns of the conditions.
};

/// Nothing is returned unless the reaction is monotone.
std::optional<Dependence> dependence_of(const Searched& problem, const Reaction& reaction);

/// A response along one seen column, the link, or -1 if all are fixed: the two ends of each affine piece.
struct Course {
  int link = -1;
  std::vector<std::vector<double>> ends;
};

/// Values of the link, and for each covered pair the side that holds at those, if that is known.
struct Sector {
  Interval range;
  Encoding sides;
};

/// Sectors that have every point within the columns' ranges: one for each piece, and one for each place where
/// pieces meet. There are none if the course does not show that.
std::vector<Sector> sectors_of(const Searched& problem, const Reaction& reaction,
                               const Dependence& dependence, const Course& course,
                               std::span<const Interval> ranges);

}  // namespace nasp::check
