#include "core/check/optimality.hpp"

#include <map>
#include <utility>

#include "core/check/follower_program.hpp"

namespace nasp::check {
namespace {

/// A bound on a cost that keeps what ties with it. An LP allows for error as a share, which is none at 0, and
/// it cannot tell whether a row is tight if its bound is noise.
double with_ties(Sum cost) {
  if (cost.beyond(tol::data) == 0) return std::max(cost.beyond(tol::accumulated), 0.0);
  return cost.value + tol::rounding * cost.size;
}

}  // namespace

Optimality::Optimality(const Lpcc& problem, int follower)
    : problem_(problem), follower_(problem.followers[follower]), entries_(follower_.own()) {
  for (int r = 0; r < length(follower_.program.rows); ++r) {
    for (const auto& [k, coefficient] : follower_.program.row(r)) {
      if (k < follower_.own()) entries_[k].push_back({r, coefficient});
    }
  }
}

bool Optimality::is_value(int own, double value) const {
  const auto [lower, upper] = follower_.program.columns[own];
  const double step = follower_.steps[own];
  return std::isfinite(value) && lower <= value && value <= upper &&
         (step == 0 || std::fmod(value, step) == 0);
}

Obstacle Optimality::below(const Gauge& gauge, double sign, double threshold, double error) const {
  const double unit = std::abs(gauge.factor);
  double least = threshold / unit;
  if (gauge.step > 0) least = gauge.step * std::ceil((threshold - error) / unit / gauge.step);
  const int place = problem_.place_of(gauge);
  // A row's own bound has rounding error, and must not contradict a limit that stands for the same number.
  const Interval own = at_place(problem_.relaxation, place);
  const double near = gauge.step > 0 ? tol::few_digits * gauge.step : error / unit;
  const auto up_to = [&](double end) {
    return Limit{place, at_most(own.lower <= end + near ? std::max(end, own.lower) : end)};
  };
  const auto from = [&](double end) {
    return Limit{place, at_least(own.upper >= end - near ? std::min(end, own.upper) : end)};
  };
  return sign * gauge.factor > 0 ? Obstacle{up_to(least - gauge.step), from(least + 0.0)}
                                 : Obstacle{from(gauge.step - least), up_to(0.0 - least)};
}

std::optional<Alternatives> Optimality::against_reply(std::span<const double> reply) const {
  const Polyhedron& program = follower_.program;
  std::vector<double> sums(program.rows.size());
  std::vector<double> errors = follower_.errors;
  for (int k = 0; k < follower_.own(); ++k) {
    if (!is_value(k, reply[k])) return std::nullopt;
    if (reply[k] == 0) continue;
    for (const auto& [row, coefficient] : entries_[k]) {
      sums[row] += coefficient * reply[k];
      errors[row] += follower_.error_of(k, coefficient * reply[k]);
    }
  }
  Alternatives found;
  for (int r = 0; r < length(sums); ++r) {
    const auto [lower, upper] = program.rows[r];
    for (const double sign : {1.0, -1.0}) {
      if (sign < 0 && lower != upper) continue;
      const double needed = sign * (lower - sums[r]);
      if (follower_.of_links[r].index >= 0) {
        found.obstacles.push_back(below(follower_.of_links[r], sign, needed, errors[r]));
      } else if (!(needed <= errors[r])) {
        return std::nullopt;
      }
    }
  }
  found.otherwise = no_dearer_than(reply);
  return found;
}

Limit Optimality::no_dearer_than(std::span<const double> reply) const {
  const Sum cost = dot(follower_.cost, reply);
  return below(follower_.of_cost, -1, -with_ties(cost), tol::data * cost.size).avoided;
}

std::optional<Alternatives> Optimality::against_move(std::span<const Term> move) const {
  Alternatives found;
  Sum change;
  std::map<int, Sum> rates;  // Each has its error for a size.
  for (int last = -1; const auto& [k, distance] : move) {
    const double step = follower_.steps[k];
    if (std::exchange(last, k) >= k || (step != 0 && std::fmod(distance, step) != 0)) return std::nullopt;
    change.add(follower_.cost[k] * distance);
    for (const auto& [row, coefficient] : entries_[k]) {
      rates[row].value += coefficient * distance;
      rates[row].size += follower_.error_of(k, coefficient * distance);
    }
    const double sign = distance > 0 ? -1 : 1;
    const double end = distance > 0 ? follower_.program.columns[k].upper : follower_.program.columns[k].lower;
    if (std::isfinite(end))
      found.obstacles.push_back(
          below({follower_.columns[k], false, 1, step}, sign, sign * (end - distance), 0));
  }
  if (!(change.beyond(tol::tie) < 0)) return std::nullopt;
  for (const auto& [row, sum] : rates) {
    const auto [lower, upper] = follower_.program.rows[row];
    const double rate = sum.beyond(1);
    if (lower == upper && rate != 0) return std::nullopt;
    if (rate < 0)
      found.obstacles.push_back(
          below(follower_.of_rows[row], 1, lower - rate, follower_.errors[row] + sum.size));
  }
  return found;
}

std::optional<Constraint> Optimality::cut(std::span<const double> reply,
                                          std::span<const Removal> removals) const {
  const int own = follower_.own();
  const std::vector<Interval>& ranges = problem_.relaxation.columns;
  // Each variable is a constant plus a multiple of one link.
  std::vector<double> constants(reply.begin(), reply.begin() + own);
  std::vector<Term> slopes(follower_.columns.size());
  for (int k = 0; k < length(slopes); ++k) {
    if (k >= own) slopes[k] = {k, 1};
    if (k < own && !is_value(k, reply[k])) return std::nullopt;
  }
  for (const auto& [k, link, present, rest] : removals) {
    const auto [lower, upper] = ranges[follower_.columns[link]];
    if (link < own || upper != lower + follower_.steps[link] || std::fmod(lower, upper - lower) != 0 ||
        (present != lower && present != upper) || !is_value(k, rest))
      return std::nullopt;
    slopes[k] = {link, (reply[k] - rest) / (present == upper ? upper - lower : lower - upper)};
    constants[k] = reply[k] - slopes[k].coefficient * present;
  }
  std::vector<Interval> link_ranges;
  link_ranges.reserve(slopes.size());
  for (const int column : follower_.columns) link_ranges.push_back(ranges[column]);
  Combination function(slopes.size());
  const auto add = [&](int k, double coefficient) {
    if (k < own) function.constant.add(coefficient * constants[k]);
    function.add(slopes[k].index, coefficient * slopes[k].coefficient);
  };
  for (int r = 0; r < length(follower_.program.rows); ++r) {
    const auto [lower, upper] = follower_.program.rows[r];
    for (const double sign : {1.0, -1.0}) {
      if (sign < 0 && lower != upper) continue;
      function.clear();
      function.constant.add(-sign * lower);
      for (const auto& [k, coefficient] : follower_.program.row(r)) add(k, sign * coefficient);
      if (function.least(link_ranges).beyond(tol::accumulated) < -follower_.errors[r]) return std::nullopt;
    }
  }
  function.clear();
  for (int k = 0; k < own; ++k) add(k, follower_.cost[k]);
  for (int k = 0; k < own; ++k) function.add(k, -follower_.cost[k]);
  Constraint row{{}, with_ties(function.constant)};
  for (const int k : function.used()) row.terms.push_back({follower_.columns[k], function[k].value});
  combine(row.terms);
  const double unit = power_of_two(largest_coefficient(row.terms));
  for (Term& term : row.terms) term.coefficient /= unit;
  row.constant /= unit;
  return row;
}

bool has_true_gauges(const IntegerFollower& follower, const Polyhedron& lp, std::span<const double> steps) {
  const auto measures = [&](const Gauge& gauge, std::span<const Term> sum, int first) {
    const Term alone{gauge.index, 1};
    std::vector<Term> difference;
    for (const auto& [k, coefficient] : sum) {
      if (k >= first) difference.push_back({follower.columns[k], coefficient});
    }
    for (const auto& [j, coefficient] :
         gauge.is_row ? lp.row(gauge.index) : std::span(&alone, gauge.index < 0 ? 0 : 1)) {
      difference.push_back({j, -gauge.factor * coefficient});
      const double move = std::abs(coefficient) * steps[j];
      if (gauge.step != 0 &&
          !(move > 0 && std::abs(std::remainder(move, gauge.step)) <= 2 * tol::recomputed * move))
        return false;
    }
    combine(difference);
    return difference.empty() && gauge.step >= 0;
  };
  const int rows = length(follower.program.rows);
  bool holds = length(follower.of_rows) == rows && length(follower.of_links) == rows &&
               follower.of_cost.index >= 0 && measures(follower.of_cost, sparse(follower.cost), 0);
  for (int r = 0; holds && r < rows; ++r) {
    holds = measures(follower.of_rows[r], follower.program.row(r), 0) &&
            measures(follower.of_links[r], follower.program.row(r), follower.own());
  }
  return holds;
}

bool can_meet(const Limit& limit, Interval range, const Polyhedron& lp, std::span<const Interval> columns) {
  if (limit.range.lower > range.upper || limit.range.upper < range.lower) return false;
  if (limit.column < length(lp.columns)) return true;
  const double sign = std::isinf(limit.range.lower) ? 1 : -1;
  Sum least =
      least_of_others(lp.row(limit.column - length(lp.columns)), sign, -1, [&](int j) { return columns[j]; });
  least.add(sign > 0 ? -limit.range.upper : limit.range.lower);
  return !(std::isfinite(least.size) && least.beyond(tol::margin) > 0);
}

}  // namespace nasp::check
