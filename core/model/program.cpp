#include "core/model/program.hpp"

#include "core/base/random.hpp"

namespace nasp {
namespace {

Fingerprint hash_of(const Polyhedron& lp) {
  Fingerprint hash;
  for (const Interval& range : lp.columns) hash.number(range.lower).number(range.upper);
  for (const Interval& range : lp.rows) hash.number(range.lower).number(range.upper);
  for (const int end : lp.row_ends) hash.word(end);
  for (const Term& term : lp.entries) hash.word(term.index).number(term.coefficient);
  return hash;
}

}  // namespace

void Polyhedron::scale_rows(int first) {
  for (int r = first, begin = first == 0 ? 0 : row_ends[first - 1]; r < length(rows); begin = row_ends[r++]) {
    const std::span<Term> terms = std::span(entries).subspan(begin, row_ends[r] - begin);
    const double unit = power_of_two(largest_coefficient(terms));
    for (Term& term : terms) term.coefficient /= unit;
    rows[r] = {rows[r].lower / unit, rows[r].upper / unit};
  }
}

void hold_leaned_on(const Slopes& slopes, Bounds& bounds) {
  const auto hold = [](std::span<const double> values, std::span<Interval> ranges) {
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      if (values[k] != 0) ranges[k] = exactly(values[k] > 0 ? ranges[k].lower : ranges[k].upper);
    }
  };
  hold(slopes.columns, bounds.columns);
  hold(slopes.rows, bounds.rows);
}

bool restrict_bounds(const Lpcc& problem, const Encoding& encoding, Bounds& bounds) {
  bounds.columns = problem.relaxation.columns;
  bounds.rows = problem.relaxation.rows;
  const auto close = [&](Slack slack) {
    Interval& range = (slack.is_row ? bounds.rows : bounds.columns)[slack.index];
    (slack.to_upper ? range.lower : range.upper) = problem.bound(slack);
    return range.lower <= range.upper;
  };
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if ((encoding[k] & first_zero) != 0 && !close(problem.pairs[k].first)) return false;
    if ((encoding[k] & second_zero) != 0 && !close(problem.pairs[k].second)) return false;
  }
  return true;
}

std::uint64_t fingerprint(const IntegerFollower& follower) {
  Fingerprint hash = hash_of(follower.program).word(follower.number);
  for (const int column : follower.columns) hash.word(column);
  for (const double step : follower.steps) hash.number(step);
  for (const double error : follower.errors) hash.number(error);
  for (const double cost : follower.cost) hash.number(cost);
  for (const std::span<const Gauge> gauges :
       {{&follower.of_cost, 1}, std::span(follower.of_rows), std::span(follower.of_links)}) {
    for (const auto& [index, is_row, factor, step] : gauges)
      hash.word(2 * index + (is_row ? 1 : 0)).number(factor).number(step);
  }
  return hash.value();
}

std::uint64_t fingerprint(const Lpcc& problem) {
  Fingerprint hash = hash_of(problem.relaxation);
  for (const IntegerFollower& follower : problem.followers) hash.word(fingerprint(follower));
  for (const Pair& pair : problem.pairs) {
    for (const Slack slack : {pair.first, pair.second}) {
      hash.word(4 * static_cast<std::uint64_t>(slack.index) + (slack.is_row ? 2 : 0) +
                (slack.to_upper ? 1 : 0));
    }
  }
  return hash.value();
}

}  // namespace nasp
