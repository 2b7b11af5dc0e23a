#pragma once

#include "core/equilibrium/survey.hpp"

// Sums of many payoffs along one instrument.

namespace nasp {

/// Adds up courses that all begin at one place. It merges them in pairs, so that no piece keeps the rounding
/// error of a steep one before it.
class CourseSum {
 public:
  /// The pieces that follow belong to another course, which counts with this weight.
  void begin(double weight);
  void add(const Parabola& piece) {
    Course& course = partial_.back();
    (!course.empty() && course.back().at == piece.at ? course.back() : course.emplace_back()) = {
        piece.at, weight_ * piece.value, weight_ * piece.slope, weight_ * piece.bend};
  }
  /// The part of a course that lies in the range.
  void add(const Course& course, double weight, Interval range);

  /// It leaves this empty. There must be a course.
  Course total();

 private:
  void merge_last_two();

  std::vector<Course> partial_;  ///< Sums of ever fewer courses.
  double weight_ = 1;
};

double value_at(const Course& course, double place);

/// The piece about its highest place in the range.
Parabola top_of(const Parabola& piece, Interval range);

/// Adds a multiple of its height at each of some rising knots.
void add_heights(const Course& course, double weight, std::span<const double> knots,
                 std::span<double> heights);

/// A course's height at each of some rising knots, and then for each stretch between two the most by which it
/// bulges above its chord. The sum of profiles is a profile of the sum, whose bulges are no smaller than
/// true.
std::vector<double> profile_of(const Course& course, std::span<const double> knots);

inline std::span<const double> heights_in(std::span<const double> profile) {
  return profile.first(profile.size() / 2 + 1);
}

/// No place from this knot to the next is higher.
inline double ceiling_in(std::span<const double> profile, std::size_t knot) {
  return std::max(profile[knot], profile[knot + 1]) + profile[profile.size() / 2 + 1 + knot];
}

/// Sorts them, and drops those that repeat.
void sort_knots(std::vector<double>& knots);

/// The ends of a range, and so many equal stretches between them unless they are one.
std::vector<double> even_knots(Interval range, int stretches);

}  // namespace nasp
