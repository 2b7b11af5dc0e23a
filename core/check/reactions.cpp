#include "core/check/reactions.hpp"

#include <map>
#include <set>

#include "core/check/checker.hpp"
#include "core/check/convexity.hpp"

namespace nasp::check {
namespace {

double slack_at(const Lpcc& problem, Slack slack, std::span<const double> point) {
  Sum value = slack.is_row ? dot(problem.relaxation.row(slack.index), point) : Sum{point[slack.index], 0};
  value.add(-problem.bound(slack));
  return (slack.to_upper ? -1 : 1) * value.beyond(tol::solved);
}

/// The sides that the points between two responses show, or nothing if those are no responses.
std::optional<Encoding> sides_between(const Lpcc& problem, std::span<const int> pairs,
                                      std::span<const double> a, std::span<const double> b) {
  Encoding sides;
  for (const int k : pairs) {
    const auto range_of = [&](Slack slack) {
      const double x = slack_at(problem, slack, a);
      const double y = slack_at(problem, slack, b);
      return Interval{std::min(x, y), std::max(x, y)};
    };
    const Interval first = range_of(problem.pairs[k].first);
    const Interval second = range_of(problem.pairs[k].second);
    if (!(first.lower >= -tol::noise && second.lower >= -tol::noise &&
          std::min(first.upper, second.upper) <= tol::noise))
      return std::nullopt;
    sides.push_back(second.upper > tol::margin  ? first_zero
                    : first.upper > tol::margin ? second_zero
                                                : unsettled);
  }
  return sides;
}

bool meets_equations(const Searched& problem, const Reaction& reaction, std::span<const double> point) {
  const Polyhedron& lp = problem.lpcc.relaxation;
  return point.size() == lp.columns.size() && std::ranges::all_of(reaction, [&](const Term& own) {
           const int row = problem.conditions[own.index];
           Sum miss = dot(lp.row(row), point);
           miss.add(-lp.rows[row].lower);
           return std::isinf(lp.rows[row].upper) || std::abs(miss.value) <= tol::data * (miss.size + 1);
         });
}

/// Whether a piece can go on for ever.
bool is_endless(const Lpcc& problem, std::span<const int> pairs, std::span<const double> a,
                std::span<const double> b) {
  const auto stays = [&](Slack slack) { return slack_at(problem, slack, b) >= slack_at(problem, slack, a); };
  return std::ranges::all_of(
      pairs, [&](int k) { return stays(problem.pairs[k].first) && stays(problem.pairs[k].second); });
}

}  // namespace

std::optional<Dependence> dependence_of(const Searched& problem, const Reaction& reaction) {
  const auto& [lp, pairs, integers, followers] = problem.lpcc;
  std::vector<int> pair_of(lp.columns.size(), -1);
  for (int k = 0; k < length(pairs); ++k) {
    if (!pairs[k].second.is_row && !pairs[k].second.to_upper && !pairs[k].is_binary())
      pair_of[pairs[k].second.index] = k;
  }
  Meanings moves(lp.columns.size());
  for (const Term& own : reaction) moves[own.index] = {{own.index, 1}};
  Dependence found;
  std::set<int> seen;
  std::map<std::pair<int, int>, Sum> form;
  for (const auto& [j, weight] : reaction) {
    const int row = problem.conditions[j];
    const bool is_equation = lp.rows[row].lower == lp.rows[row].upper;
    if (!(weight > 0)) return std::nullopt;
    if (!is_equation) {
      const Slack slack = pair_of[j] < 0 ? Slack() : pairs[pair_of[j]].first;
      if (!slack.is_row || slack.index != row || slack.to_upper || std::isfinite(lp.rows[row].upper))
        return std::nullopt;
      found.pairs.push_back(pair_of[j]);
    }
    for (const auto& [column, coefficient] : lp.row(row)) {
      const Slack bound = pair_of[column] < 0 ? Slack::of_row(0) : pairs[pair_of[column]].first;
      if (!moves[column].empty()) {
        form[std::minmax(j, column)].add(weight * coefficient);
      } else if (is_equation && !bound.is_row && bound.index == j && bound.to_upper == (coefficient > 0)) {
        found.pairs.push_back(pair_of[column]);
      } else {
        seen.insert(column);
      }
    }
  }
  std::vector<Product> products;
  for (const auto& [factors, sum] : form) {
    if (sum.beyond(tol::cancellation) != 0) products.push_back({factors.first, factors.second, sum.value});
  }
  found.seen.assign(seen.begin(), seen.end());
  return is_convex(products, moves) ? std::optional(std::move(found)) : std::nullopt;
}

std::vector<Sector> sectors_of(const Searched& problem, const Reaction& reaction,
                               const Dependence& dependence, const Course& course,
                               std::span<const Interval> ranges) {
  const auto& [link, ends] = course;
  const auto is_response = [&](const std::vector<double>& point) {
    const auto agrees = [&](int j) { return j == course.link || ranges[j] == exactly(point[j]); };
    return meets_equations(problem, reaction, point) && std::ranges::all_of(dependence.seen, agrees);
  };
  if (ends.empty() || ends.size() % 2 != 0 || !std::ranges::all_of(ends, is_response)) return {};
  const auto place_of = [&](std::size_t k) { return link < 0 ? 0 : ends[k][link]; };
  const auto is_near = [](double a, double b) { return std::abs(a - b) <= sliver_at(a); };
  const Interval range = link < 0 ? exactly(0) : ranges[link];
  std::vector<Sector> sectors{
      {exactly(std::min(place_of(0), range.lower)), Encoding(dependence.pairs.size())}};
  for (std::size_t k = 0; k < ends.size(); ++k) {
    const auto alone = sides_between(problem.lpcc, dependence.pairs, ends[k], ends[k]);
    if (!alone || !is_near(place_of(k), sectors.back().range.lower)) return {};
    for (std::size_t p = 0; p < alone->size(); ++p) {
      if ((*alone)[p] != unsettled) sectors.back().sides[p] = (*alone)[p];
    }
    if (k % 2 == 1 || is_near(place_of(k + 1), place_of(k))) continue;
    auto sides = sides_between(problem.lpcc, dependence.pairs, ends[k], ends[k + 1]);
    if (!sides || !(place_of(k + 1) > place_of(k))) return {};
    sectors.push_back({{sectors.back().range.lower, place_of(k + 1)}, std::move(*sides)});
    if (k + 2 == ends.size() && std::isinf(range.upper) &&
        place_of(k + 1) >= place_of(k) + typical_size / 2 &&
        is_endless(problem.lpcc, dependence.pairs, ends[k], ends[k + 1])) {
      sectors.back().range.upper = infinity;
      return sectors;
    }
    sectors.push_back({exactly(place_of(k + 1)), Encoding(dependence.pairs.size())});
  }
  const double last = sectors.back().range.upper;
  return last >= range.upper || is_near(last, range.upper) ? sectors : std::vector<Sector>();
}

void Checker::branch_on_response(const Reaction& reaction, const Course& course,
                                 std::span<const Node> children) {
  const std::optional<Dependence> dependence = dependence_of(problem_, reaction);
  const std::vector<Sector> sectors =
      dependence ? sectors_of(problem_, reaction, *dependence, course, region_.ranges())
                 : std::vector<Sector>();
  bool holds = !sectors.empty() && sectors.size() == children.size();
  for (std::size_t s = 0; holds && s < sectors.size(); ++s) {
    holds = region_.suppose(
        [&] {
          if (course.link >= 0) region_.narrow(course.link, sectors[s].range);
          for (std::size_t p = 0; p < dependence->pairs.size(); ++p) {
            if (sectors[s].sides[p] != unsettled) region_.hold(dependence->pairs[p], sectors[s].sides[p]);
          }
        },
        [&] { return children[s].bound <= least_ && region_.lies_in(children[s]); });
  }
  hand_on(children, holds);
}

}  // namespace nasp::check
