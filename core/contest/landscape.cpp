#include "core/contest/landscape.hpp"

#include "core/check/alone.hpp"
#include "core/check/course.hpp"

namespace nasp {
namespace {

constexpr int even_stretches = 2048;

/// The highest peaks are where the leader plays, so the knots crowd there.
std::vector<double> first_knots(Interval range, const Strategy& strategy) {
  constexpr double growth = 1.25;
  const double width = range.upper - range.lower;
  std::vector<double> knots = even_knots(range, even_stretches);
  for (const SupportPoint& point : strategy) {
    knots.push_back(point.values[0]);
    for (int k = 0; tol::data * std::pow(growth, k) * (growth - 1) < 1.0 / even_stretches; ++k) {
      const double gap = width * tol::data * std::pow(growth, k);
      for (const double side : {-gap, gap})
        knots.push_back(std::clamp(point.values[0] + side, range.lower, range.upper));
    }
  }
  sort_knots(knots);
  return knots;
}

/// Divides the stretches that may gain more than this. False if there are none.
bool zoom(Landscape& landscape, double gain) {
  std::vector<Interval> doubtful;
  for (std::size_t k = 0; k + 1 < landscape.knots.size(); ++k) {
    if (ceiling_in(landscape.profile, k) > landscape.payoff + gain)
      doubtful.push_back({landscape.knots[k], landscape.knots[k + 1]});
  }
  for (const Interval& stretch : doubtful) {
    const std::vector<double> more = even_knots(stretch, 2 + even_stretches / length(doubtful));
    landscape.knots.insert(landscape.knots.end(), more.begin(), more.end());
  }
  sort_knots(landscape.knots);
  return !doubtful.empty();
}

}  // namespace

Interval Landscape::gain() const {
  const double reached = std::ranges::max(heights_in(profile));
  double ceiling = reached;
  for (std::size_t k = 0; k + 1 < knots.size(); ++k) ceiling = std::max(ceiling, ceiling_in(profile, k));
  return {std::max(0.0, reached - payoff), std::max(0.0, ceiling - payoff)};
}

double Landscape::height_at(double value) const {
  const auto k = std::ranges::lower_bound(knots.begin(), knots.end() - 1, value) - knots.begin();
  if (k == 0 || knots[k] == value) return profile[k];
  return std::lerp(profile[k - 1], profile[k], (value - knots[k - 1]) / (knots[k] - knots[k - 1]));
}

Interval Landscape::flat(double margin) const {
  const std::span<const double> heights = heights_in(profile);
  const double level = std::ranges::max(heights) - margin;
  const auto edge = [&](int k, int inward) {
    const int end = k;
    while (heights[k] < level) k += inward;
    if (k == end) return knots[k];
    return std::lerp(knots[k], knots[k - inward], (heights[k] - level) / (heights[k] - heights[k - inward]));
  };
  return {edge(0, 1), edge(length(knots) - 1, -1)};
}

std::vector<Landscape> landscapes_of(const Surveyors& surveyors, const Strategies& strategies,
                                     double tolerance) {
  constexpr int most_zooms = 3;
  constexpr double share_of_tolerance = 0.05;
  const double turnover = surveyors.dispatch().turnover();
  std::vector<Landscape> all;
  std::vector<Survey> surveys;
  const auto ask = [&](int i) {
    surveys.push_back({.kind = Survey::Kind::profile,
                       .is_audited = true,
                       .leader = i,
                       .combinations = combinations(strategies, i),
                       .knots = all[i].knots});
  };
  for (const Instrument& instrument : surveyors.dispatch().instruments) {
    all.push_back({first_knots(instrument.range, strategies[all.size()]), {0}, 0, {}});
    if (all.back().knots.size() > 1) ask(length(all) - 1);
  }
  for (int zooms = 0; !surveys.empty(); ++zooms) {
    std::vector<Surveyed> found = surveyors.answer(surveys);
    for (std::size_t k = 0; k < found.size(); ++k) {
      Landscape& own = all[surveys[k].leader];
      own = {std::move(own.knots), std::move(found[k].sums), 0, found[k].errors};
      for (const auto& [probability, values] : strategies[surveys[k].leader])
        own.payoff += probability * own.height_at(values[0]);
    }
    surveys.clear();
    double reached = 0;
    for (const Landscape& own : all) reached = std::max(reached, own.gain().lower / turnover);
    const double limit = std::ranges::min(std::array{
        reached < tol::exact_gain ? tol::exact_gain : infinity, reached < tolerance ? tolerance : infinity,
        reached + share_of_tolerance * std::max(reached, tolerance)});
    for (int i = 0; i < length(all) && zooms < most_zooms; ++i) {
      if (zoom(all[i], limit * turnover)) ask(i);
    }
  }
  return all;
}

}  // namespace nasp
