#include "core/contest/policy_contest.hpp"

#include <ranges>

#include "core/check/alone.hpp"
#include "core/check/audit.hpp"
#include "core/check/course.hpp"
#include "core/model/working.hpp"

namespace nasp {
namespace {

double bytes_of(const Surveyed& findings) {
  std::size_t bytes = findings.sums.size() * sizeof(double);
  for (const Course& course : findings.courses) bytes += course.size() * sizeof(Parabola);
  return static_cast<double>(bytes);
}

}  // namespace

PolicyUnits::PolicyUnits(const Dispatch& dispatch) : turnover(dispatch.turnover()) {
  for (const Instrument& instrument : dispatch.instruments) {
    const auto [lower, upper] = instrument.range;
    const double unit = power_of_two(std::min(upper - lower, 4 * dispatch.reference_price) / typical_size);
    units.push_back(unit);
    variables.push_back({"", {lower / unit, upper / unit}});
  }
}

Strategies PolicyUnits::to_original(Strategies strategies) const {
  for (std::size_t i = 0; i < strategies.size(); ++i) {
    for (SupportPoint& point : strategies[i]) point.values[0] *= units[i];
  }
  return strategies;
}

PolicyContest::PolicyContest(const Surveyors& surveyors, const PolicyUnits& units, double memory_limit)
    : surveyors_(surveyors),
      units_(units),
      most_bytes_(1e6 * std::min(memory_limit / 4, 256.0)),
      corrections_(units.units.size()) {
  const Dispatch& dispatch = surveyors.dispatch();
  for (const Instrument& instrument : dispatch.instruments)
    knots_.push_back(even_knots(instrument.range, std::clamp(8 * dispatch.hours(), 16, 512)));
}

std::vector<std::vector<double>> PolicyContest::costs(std::span<const SupportPoint> combinations) {
  constexpr std::size_t most_outcomes = 400'000;
  if (payoffs_.size() > most_outcomes) payoffs_.clear();
  const int leaders = length(knots_);
  std::vector<Survey> surveys;
  std::vector<const std::vector<double>*> asked;
  for (const SupportPoint& choice : combinations) {
    if (payoffs_.contains(choice.values)) continue;
    std::vector<double> values = choice.values;
    for (int i = 0; i < leaders; ++i) values[i] *= units_.units[i];
    surveys.push_back({.combinations = {{1, std::move(values)}}});
    asked.push_back(&choice.values);
  }
  const std::vector<Surveyed> found = surveyors_.answer(surveys);
  for (std::size_t k = 0; k < found.size(); ++k) {
    std::vector<double>& payoffs = payoffs_[*asked[k]] = std::vector<double>(leaders);
    for (int i = 0; i < leaders; ++i)
      payoffs[i] = found[k].sums[i * check::entries_of(surveyors_.dispatch()) + check::entry::payoff];
  }
  std::vector<std::vector<double>> all;
  all.reserve(combinations.size());
  for (const SupportPoint& choice : combinations) {
    std::vector<double>& own = all.emplace_back(payoffs_.at(choice.values));
    for (int i = 0; i < leaders; ++i) {
      for (const Course& added : corrections_[i].courses)
        own[i] += value_at(added, choice.values[i] * units_.units[i]);
      own[i] /= -units_.turnover;
    }
  }
  return all;
}

void PolicyContest::forget_old_courses() {
  for (std::int64_t age = uses_ / 2; bytes_ > most_bytes_; age /= 2) {
    std::erase_if(courses_, [&](const auto& entry) {
      const bool is_old = uses_ - entry.second.last_use >= age;
      bytes_ -= is_old ? bytes_of(entry.second.findings) : 0;
      return is_old;
    });
  }
}

/// Their combinations in the game's own units, with 0 for the leader.
std::vector<SupportPoint> PolicyContest::rivals_of(int leader, const Strategies& strategies) const {
  Strategies played = units_.to_original(strategies);
  played[leader] = {{1, {0}}};
  return combinations(played);
}

void PolicyContest::learn(std::span<const Strategies> all, const std::set<int>& leaders) {
  forget_old_courses();
  ++uses_;
  std::set<std::pair<int, std::vector<double>>> missing;
  for (const Strategies& strategies : all) {
    for (const int leader : leaders) {
      for (const SupportPoint& rivals : rivals_of(leader, strategies)) {
        if (!courses_.contains({leader, rivals.values})) missing.emplace(leader, rivals.values);
      }
    }
  }
  std::vector<Survey> surveys;
  surveys.reserve(missing.size());
  for (const auto& [leader, values] : missing)
    surveys.push_back({.kind = Survey::Kind::course,
                       .leader = leader,
                       .combinations = {{1, values}},
                       .knots = knots_[leader]});
  auto key = missing.begin();
  for (Surveyed& found : surveyors_.answer(surveys)) {
    bytes_ += bytes_of(found);
    courses_[*key++] = {std::move(found), uses_};
  }
}

void PolicyContest::foresee(std::span<const Strategies> coming) {
  const auto all = std::views::iota(0, length(knots_));
  learn(coming, {all.begin(), all.end()});
}

std::vector<PolicyContest::Part> PolicyContest::parts_of(int leader, const Strategies& strategies) {
  std::vector<Part> parts;
  for (const auto& [probability, values] : rivals_of(leader, strategies)) {
    Known& known = courses_.at({leader, values});
    known.last_use = uses_;
    parts.emplace_back(&known.findings, probability);
  }
  if (!corrections_[leader].courses.empty()) parts.emplace_back(&corrections_[leader], 1);
  return parts;
}

/// The stretches in which the sum of the parts may be highest.
std::vector<Interval> PolicyContest::windows_of(int leader, std::span<const Part> parts) const {
  const std::vector<double>& knots = knots_[leader];
  if (knots.size() == 1) return {exactly(knots.front())};
  std::vector<double> profile(2 * knots.size() - 1);
  for (const auto& [findings, probability] : parts) add_scaled(profile, probability, findings->sums);
  const double reached = std::ranges::max(heights_in(profile)) - tol::solved * units_.turnover;
  std::vector<Interval> windows;
  for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
    if (ceiling_in(profile, k) < reached) continue;
    if (windows.empty() || windows.back().upper < knots[k]) windows.push_back(exactly(knots[k]));
    windows.back().upper = knots[k + 1];
  }
  return windows;
}

/// Of peaks that are equal but for noise, it takes the nearest.
Optimum PolicyContest::best_of(const Ask& ask, std::span<const Part> parts) const {
  const double unit = units_.units[ask.leader];
  const double from = ask.from[0] * unit;
  const Interval near = intersection(surveyors_.dispatch().instruments[ask.leader].range,
                                     {from - ask.radius * unit, from + ask.radius * unit});
  const Parabola spring{from, 0, 0, -ask.pull * units_.turnover / (unit * unit)};
  const double noise = tol::cancellation * units_.turnover;
  const double drift = noise / (unit * typical_size);
  const auto rank = [&](const Parabola& peak) { return peak.value - drift * std::abs(peak.at - from); };
  Parabola best{from, -infinity};
  CourseSum sum;
  for (const Interval& window : ask.radius < infinity ? std::vector{near} : windows_of(ask.leader, parts)) {
    for (const auto& [findings, probability] : parts) {
      for (const Course& course : findings->courses) sum.add(course, probability, window);
    }
    sum.add({spring}, 1, window);
    const Course course = sum.total();
    for (std::size_t k = 0; k < course.size(); ++k) {
      const Interval range{course[k].at, k + 1 < course.size() ? course[k + 1].at : window.upper};
      const Parabola top = top_of(course[k], range);
      const Parabola nearest = course[k].about(std::clamp(from, range.lower, range.upper));
      const bool is_level = top.value - nearest.value <= drift * std::abs(top.at - nearest.at);
      best = std::ranges::max(best, is_level ? nearest : top, {}, rank);
    }
  }
  return {{best.at / unit}, -best.value / units_.turnover};
}

std::vector<Optimum> PolicyContest::respond(const Strategies& strategies, std::span<const Ask> asks) {
  std::set<int> leaders;
  for (const Ask& ask : asks) leaders.insert(ask.leader);
  learn({&strategies, 1}, leaders);
  std::vector<Optimum> optima;
  optima.reserve(asks.size());
  for (const Ask& ask : asks) optima.push_back(best_of(ask, parts_of(ask.leader, strategies)));
  return optima;
}

void PolicyContest::correct(int leader, const Strategies& strategies, std::span<const double> knots,
                            std::span<const double> heights) {
  corrections_[leader] = {};
  std::vector<double> lacks(heights.begin(), heights.end());
  learn({&strategies, 1}, {leader});
  for (const auto& [findings, probability] : parts_of(leader, strategies)) {
    for (const Course& course : findings->courses) add_heights(course, -probability, knots, lacks);
  }
  Course added;
  added.reserve(knots.size());
  for (std::size_t k = 0; k < knots.size(); ++k)
    added.push_back({knots[k], lacks[k],
                     k + 1 < knots.size() ? (lacks[k + 1] - lacks[k]) / (knots[k + 1] - knots[k]) : 0});
  corrections_[leader] = {profile_of(added, knots_[leader]), {added}, {}};
}

}  // namespace nasp
