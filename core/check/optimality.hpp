#pragma once

#include <optional>

#include "core/check/combination.hpp"
#include "core/equilibrium/journal.hpp"

// What holds wherever an integer follower is optimal. Nobody states such a condition: it is computed here
// from a reply or a move that the search chooses, and any choice gives a valid one or none.

namespace nasp::check {

/// Each point is within one of the two limits.
struct Obstacle {
  Limit met;
  Limit avoided;
};

/// Each point at which the follower is optimal meets an obstacle, or else is within the last limit.
struct Alternatives {
  std::vector<Obstacle> obstacles;
  std::optional<Limit> otherwise;
};

/// A variable of the follower, and what it becomes when a link with two values leaves one of them.
struct Removal {
  int own = 0;
  int link = 0;
  double present = 0;  ///< The value of the link at which the variable is as in the reply.
  double rest = 0;
};

class Optimality {
 public:
  /// The problem must outlive this.
  Optimality(const Lpcc& problem, int follower);

  /// The links make the reply break a row, or the follower's cost is at most the reply's (Xu and Wang).
  [[nodiscard]] std::optional<Alternatives> against_reply(std::span<const double> reply) const;
  [[nodiscard]] Limit no_dearer_than(std::span<const double> reply) const;
  /// A row or a bound blocks each move that would lower the follower's cost.
  [[nodiscard]] std::optional<Alternatives> against_move(std::span<const Term> move) const;
  /// If the reply without what the links remove is always feasible, it bounds the follower's cost.
  [[nodiscard]] std::optional<Constraint> cut(std::span<const double> reply,
                                              std::span<const Removal> removals) const;

  /// The rows that hold one of the follower's own variables, with its coefficients.
  [[nodiscard]] const std::vector<Term>& entries(int own) const { return entries_[own]; }

 private:
  [[nodiscard]] bool is_value(int own, double value) const;
  /// The obstacle that sign * (the gauge's sum) is below a threshold, which has this error.
  [[nodiscard]] Obstacle below(const Gauge& gauge, double sign, double threshold, double error) const;

  const Lpcc& problem_;
  const IntegerFollower& follower_;
  std::vector<std::vector<Term>> entries_;
};

/// Whether each gauge of a follower has the value of its sum, and is a multiple of its step wherever the
/// columns are multiples of theirs.
bool has_true_gauges(const IntegerFollower& follower, const Polyhedron& lp, std::span<const double> steps);

/// Whether a place, which has this range, can be within a limit while the columns are within theirs.
bool can_meet(const Limit& limit, Interval range, const Polyhedron& lp, std::span<const Interval> columns);

}  // namespace nasp::check
