#include "core/check/course.hpp"

#include <utility>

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
  for (++piece; piece != course.end() && piece->at < range.upper; ++piece) add(*piece);
}

void CourseSum::begin(double weight) {
  while (partial_.size() > 1 && 2 * partial_.back().size() > partial_[partial_.size() - 2].size())
    merge_last_two();
  partial_.emplace_back();
  weight_ = weight;
}

void CourseSum::merge_last_two() {
  const Course last = std::move(partial_.back());
  partial_.pop_back();
  const Course& other = partial_.back();
  Course sum;
  sum.reserve(last.size() + other.size());
  const Parabola* a = last.data();
  const Parabola* b = other.data();
  for (double place = a->at; place < infinity;) {
    const Parabola x = a->about(place);
    const Parabola y = b->about(place);
    sum.push_back({place, x.value + y.value, x.slope + y.slope, x.bend + y.bend});
    const double after_a = a == &last.back() ? infinity : a[1].at;
    const double after_b = b == &other.back() ? infinity : b[1].at;
    place = std::min(after_a, after_b);
    a += after_a <= after_b ? 1 : 0;
    b += after_b <= after_a ? 1 : 0;
  }
  Stop::note_work(sum.size());
  partial_.back() = std::move(sum);
}

Course CourseSum::total() {
  while (partial_.size() > 1) merge_last_two();
  return std::move(std::exchange(partial_, {}).front());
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
