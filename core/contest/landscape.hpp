#pragma once

#include "core/contest/supports.hpp"
#include "core/contest/surveyors.hpp"

namespace nasp {

/// A leader's expected payoff over its whole range, against the others' strategies.
struct Landscape {
  std::vector<double> knots;    ///< They include the values that it plays.
  std::vector<double> profile;  ///< See check/course.hpp.
  double payoff = 0;            ///< Of its own strategy.
  AuditErrors errors;

  /// What some knot gains, and what no value gains more than.
  [[nodiscard]] Interval gain() const;
  /// Between two knots it is about right.
  [[nodiscard]] double height_at(double value) const;
  /// The least and the greatest value whose payoff is within this of the best.
  [[nodiscard]] Interval flat(double margin) const;
};

/// One for each leader, audited and in the game's own units. The knots are dense enough to tell gains of a
/// small part of the tolerance, a share of turnover, and to tell whether the strategies are exact. A leader
/// that has no choice gets a height of 0.
std::vector<Landscape> landscapes_of(const Surveyors& surveyors, const Strategies& strategies,
                                     double tolerance);

}  // namespace nasp
