#pragma once

#include <optional>

#include "core/check/combination.hpp"

// Rows that all whole points of a problem keep. Nobody states such a cut: it is computed here, from a sum of
// rows that the search chooses, and any choice gives a valid one.

namespace nasp::check {

/// The step of each column, or 0 if it is not an integer.
std::vector<double> steps_of(const Lpcc& problem);

/// The largest step of which a sum is a multiple at all whole points, or 0 if there is none of any use.
double step_of(std::span<const Term> terms, std::span<const double> steps);

/// A sum of rows, and how to round it.
struct Rounding {
  std::vector<Term> multipliers;
  /// The places that are measured from their upper bounds, in order. The others are from their lower ones.
  std::vector<int> from_upper;
};

/// One change of the rows: the earlier cuts that stay, and new ones from the rows before the change.
struct CutRound {
  std::vector<int> kept;
  std::vector<Rounding> added;
};

/// Mixed-integer rounding. If a sum of terms a * z with z >= 0 is at most b, which has this fraction, then it
/// is at most the floor of b with this in place of each a.
inline double rounded_coefficient(double a, double fraction, bool is_whole) {
  if (!is_whole) return std::min(a, 0.0) / (1 - fraction);
  const double below = std::floor(a);
  return below + std::max(0.0, a - below - fraction) / (1 - fraction);
}

/// A fraction that is nearer to a whole number would magnify rounding error.
inline bool is_roundable(double fraction) { return fraction >= 0.005 && fraction <= 0.995; }

/// The rows of a problem, followed by cuts.
class Cuts {
 public:
  explicit Cuts(const Lpcc& problem);

  /// Nothing if a bound is missing, or the cut would have too few right digits.
  std::optional<Constraint> derive(const Rounding& rounding);
  void apply(const CutRound& round);

  [[nodiscard]] const Polyhedron& lp() const { return lp_; }
  /// These are for a place. The range of one with a step ends at multiples of that.
  [[nodiscard]] Interval range(int place) const { return ranges_[place]; }
  [[nodiscard]] double step(int place) const { return steps_[place]; }

 private:
  void measure();

  Polyhedron lp_;
  int own_rows_;
  std::vector<Interval> ranges_;
  std::vector<double> steps_;
  Combination sum_;
  Combination cut_;
};

}  // namespace nasp::check
