#include "core/check/course.hpp"

#include "core/base/stop.hpp"

namespace nasp {
namespace {

Course::const_iterator piece_at(const Course& course, double place) {
  return std::ranges::upper_bound(course.begin() + 1, course.end(), place, {}, &Parabola::at) - 1;
}

}  // namespace

void CourseSum::add(const Course& course, double weight, Interval range) {
  begin(weight);
  auto piece = piece_at(course, range.lower);
  add(piece->about(range.lower));
  while (++piece != course.end() && piece->at < range.upper) add(*piece);
}

// Large slopes and bends come and go, so the running sum has more digits than they have.
Course CourseSum::total() {
  std::ranges::sort(changes_, {}, &Parabola::at);
  Stop::note_work(changes_.size());
  long double value = 0;
  long double slope = 0;
  long double bend = 0;
  Course sum;
  sum.reserve(changes_.size());
  for (const Parabola& change : changes_) {
    if (sum.empty()) sum.push_back(change);
    const long double step = change.at - sum.back().at;
    value += step * (slope + step * bend) + change.value;
    slope += 2 * step * bend + change.slope;
    bend += change.bend;
    (step > 0 ? sum.emplace_back() : sum.back()) = {change.at, static_cast<double>(value),
                                                    static_cast<double>(slope), static_cast<double>(bend)};
  }
  changes_.clear();
  return sum;
}

double value_at(const Course& course, double place) { return piece_at(course, place)->about(place).value; }

Parabola top_of(const Parabola& piece, Interval range) {
  if (piece.bend < 0)
    return piece.about(std::clamp(piece.at - piece.slope / (2 * piece.bend), range.lower, range.upper));
  return std::ranges::max(piece.about(range.lower), piece.about(range.upper), {}, &Parabola::value);
}

void add_heights(const Course& course, double weight, std::span<const double> knots,
                 std::span<double> heights) {
  auto piece = course.begin();
  for (std::size_t k = 0; k < knots.size(); ++k) {
    while (piece + 1 != course.end() && piece[1].at <= knots[k]) ++piece;
    heights[k] += weight * piece->about(knots[k]).value;
  }
}

std::vector<double> profile_of(const Course& course, std::span<const double> knots) {
  std::vector<double> profile(2 * knots.size() - 1);
  add_heights(course, 1, knots, profile);
  auto piece = course.begin();
  const auto next_start = [&] { return piece + 1 == course.end() ? infinity : piece[1].at; };
  for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
    const double chord = (profile[k + 1] - profile[k]) / (knots[k + 1] - knots[k]);
    double bulge = 0;
    for (double from = knots[k]; from < knots[k + 1];) {
      while (next_start() <= from) ++piece;
      Parabola above = piece->about(from);
      above.value -= profile[k] + chord * (from - knots[k]);
      above.slope -= chord;
      from = std::min(next_start(), knots[k + 1]);
      bulge = std::max(bulge, top_of(above, {above.at, from}).value);
    }
    profile[knots.size() + k] = bulge;
  }
  return profile;
}

void sort_knots(std::vector<double>& knots) {
  std::ranges::sort(knots);
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
}

std::vector<double> even_knots(Interval range, int stretches) {
  std::vector<double> knots(stretches + 1, range.upper);
  for (int k = 0; k < stretches; ++k)
    knots[k] = std::min(range.upper, range.lower + (range.upper - range.lower) * k / stretches);
  sort_knots(knots);
  return knots;
}

}  // namespace nasp
