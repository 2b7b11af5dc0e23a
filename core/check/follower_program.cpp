#include "core/check/follower_program.hpp"

#include <map>
#include <utility>

#include "core/base/stop.hpp"
#include "core/check/ledger.hpp"

namespace nasp::check {
namespace {

/// Takes from the integers the values that a single row rules out. False if none is left.
bool narrow_integers(const IntegerFollower& follower, std::vector<Interval>& ranges) {
  constexpr int most_passes = 4;
  const Polyhedron& program = follower.program;
  bool has_narrowed = true;
  for (int pass = 0; pass < most_passes && std::exchange(has_narrowed, false); ++pass) {
    Stop::note_work(program.entries.size());
    for (int r = 0; r < length(program.rows); ++r) {
      const std::span<const Term> row = program.row(r);
      const auto is_open = [&](Term term) {
        return follower.steps[term.index] != 0 && ranges[term.index].lower < ranges[term.index].upper;
      };
      if (std::ranges::none_of(row, is_open)) continue;
      const Interval sum{program.rows[r].lower - follower.errors[r] / 2,
                         program.rows[r].upper + follower.errors[r] / 2};
      const std::vector<Interval> implied = implied_ranges(row, sum, ranges, tol::rounding);
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (!is_open(row[k])) continue;
        const double step = follower.steps[row[k].index];
        const Interval left{step * std::ceil(implied[k].lower / step) + 0.0,
                            step * std::floor(implied[k].upper / step)};
        if (left.lower > left.upper) return false;
        has_narrowed = std::exchange(ranges[row[k].index], left) != left || has_narrowed;
      }
    }
  }
  return true;
}

}  // namespace

IntegerFollower follower_of(const Player& player, const Follower& part) {
  IntegerFollower follower;
  follower.subject = "player '" + player.name + "', follower '" + part.name + "'";
  std::map<int, int> places;
  const auto place_of = [&](int v) {
    const auto [entry, is_new] = places.try_emplace(v, length(places));
    if (is_new) {
      follower.columns.push_back(v);
      follower.steps.push_back(player.variables[v].step);
      follower.program.add_column(player.variables[v].bounds);
    }
    return entry->second;
  };
  for (const int v : part.variables) place_of(v);
  follower.cost.resize(part.variables.size());
  for (const auto& [v, coefficient] : part.linear) follower.cost[place_of(v)] += coefficient;
  for (const Constraint& constraint : part.constraints) {
    std::vector<Term> terms = constraint.terms;
    double least = terms.empty() ? 0 : infinity;
    double noise = tol::recomputed * std::abs(constraint.constant);
    for (auto& [v, coefficient] : terms) {
      const Variable& variable = player.variables[v];
      least = std::min(least, std::abs(coefficient) * (variable.step != 0 ? variable.step : 1));
      noise += 2 * std::abs(coefficient) * variable.grain;
      v = place_of(v);
    }
    follower.program.add_row(terms, constraint.range());
    follower.errors.push_back(tol::solved * least + noise);
  }
  return follower;
}

std::vector<double> values_of(const IntegerFollower& follower, std::span<const double> point) {
  std::vector<double> values;
  values.reserve(follower.columns.size());
  for (int k = 0; k < length(follower.columns); ++k) {
    const double step = follower.steps[k];
    double& value = values.emplace_back(point[follower.columns[k]]);
    if (step == 0 || value == 0) continue;
    const double whole = step * std::nearbyint(value / step) + 0.0;
    if (std::abs(value - whole) <= 2 * tol::row * step) value = whole;
  }
  return values;
}

Sum saving_of(const IntegerFollower& follower, std::span<const double> values,
              std::span<const double> reply) {
  Sum saving;
  for (int k = 0; k < follower.own(); ++k) {
    const bool is_exact = follower.steps[k] != 0;
    const Sum move{values[k] - reply[k], is_exact ? 0 : std::abs(values[k]) + std::abs(reply[k])};
    if (move.beyond(tol::solved) == 0) continue;
    saving.add(follower.cost[k] * move.value);
    saving.size += std::abs(follower.cost[k]) * move.size;
  }
  return saving;
}

std::optional<FollowerProgram> FollowerProgram::at(const IntegerFollower& follower,
                                                   std::span<const double> values) {
  std::vector<Interval> ranges = follower.program.columns;
  for (int k = follower.own(); k < length(ranges); ++k) ranges[k] = exactly(values[k]);
  if (!narrow_integers(follower, ranges)) return std::nullopt;
  FollowerProgram made;
  made.follower_ = &follower;
  std::vector<int> column_of(ranges.size(), -1);
  for (int k = 0; k < length(ranges); ++k) {
    made.fixed_.push_back(ranges[k].lower);
    if (ranges[k].lower == ranges[k].upper) continue;
    column_of[k] = length(made.owns_);
    made.add_column(k, ranges[k]);
  }
  for (int r = 0; r < length(follower.program.rows); ++r) {
    if (!made.add_row(r, column_of)) return std::nullopt;
  }
  made.problem_.lpcc.relaxation.scale_rows();
  return made;
}

void FollowerProgram::add_column(int own, Interval range) {
  Lpcc& problem = problem_.lpcc;
  const int column = problem.relaxation.add_column(range);
  owns_.push_back(own);
  const double step = follower_->steps[own];
  if (step == 0) return;
  IntegerColumn& integer =
      problem.integers.emplace_back(IntegerColumn{column, step, 0, length(problem.pairs), {}, {}});
  if (std::isinf(range.upper - range.lower))
    integer.complaint =
        follower_->subject + ": its own bounds and constraints leave endless values to an integer variable";
  if (range.upper != range.lower + step) return;
  integer.digits = {{column, 1}};
  problem.pairs.push_back({Slack::of_column(column), Slack::of_column(column).upper()});
}

/// False if fixed variables alone break the row.
bool FollowerProgram::add_row(int row, std::span<const int> column_of) {
  const auto [lower, upper] = follower_->program.rows[row];
  double needed = lower;
  double error = follower_->errors[row];
  std::vector<Term> terms;
  for (const auto& [k, coefficient] : follower_->program.row(row)) {
    if (column_of[k] >= 0) terms.push_back({column_of[k], coefficient});
    if (column_of[k] >= 0) continue;
    needed -= coefficient * fixed_[k];
    if (k < follower_->own()) error += follower_->error_of(k, coefficient * fixed_[k]);
  }
  if (terms.empty()) return (lower == upper ? std::abs(needed) : needed) <= error;
  const auto range_of = [&](int j) { return problem_.lpcc.relaxation.columns[j]; };
  if (lower != upper && least_of_others(terms, 1, -1, range_of).value >= needed - error / 2) return true;
  if (lower != upper) tighten(terms, needed);
  if (std::abs(needed) <= error / 2) needed = 0;
  problem_.lpcc.relaxation.add_row(terms, lower == upper ? exactly(needed) : at_least(needed));
  return true;
}

/// An LP loses the other terms beside a big M. So this lowers the coefficient of a binary variable to twice
/// what the others can take up, which leaves the row as it was at both values: the same, or with room to
/// spare.
void FollowerProgram::tighten(std::vector<Term>& terms, double& needed) const {
  const auto range_of = [&](int j) { return problem_.lpcc.relaxation.columns[j]; };
  auto& [j, coefficient] =
      *std::ranges::max_element(terms, {}, [](Term term) { return std::abs(term.coefficient); });
  const auto [low, high] = range_of(j);
  const double strict = coefficient > 0 ? low : high;
  const double rest = needed - coefficient * strict;
  double gap = rest - least_of_others(terms, 1, j, range_of).value;
  for (const Term& term : terms)
    gap = std::max(gap, term.index == j ? 0 : typical_size * std::abs(term.coefficient));
  const double enough = 2 * gap / (high - low);
  if (high != low + follower_->steps[owns_[j]] || terms.size() < 2 || !(enough < std::abs(coefficient)))
    return;
  coefficient = std::copysign(enough, coefficient);
  needed = rest + coefficient * strict;
}

std::vector<double> FollowerProgram::narrowed(std::span<const double> entries) const {
  std::vector<double> kept;
  kept.reserve(owns_.size());
  for (const int own : owns_) kept.push_back(entries[own]);
  return kept;
}

std::vector<double> FollowerProgram::reply(std::span<const double> point) const {
  std::vector<double> values = fixed_;
  for (std::size_t j = 0; j < owns_.size(); ++j) {
    const double step = follower_->steps[owns_[j]];
    values[owns_[j]] = step == 0 ? point[j] : step * std::nearbyint(point[j] / step) + 0.0;
  }
  return values;
}

std::vector<Term> FollowerProgram::move(std::span<const double> ray) const {
  std::vector<Term> terms = sparse(ray);
  for (auto& [k, distance] : terms) {
    k = owns_[k];
    if (const double step = follower_->steps[k]; step != 0) distance = step * std::nearbyint(distance / step);
  }
  return terms;
}

ReplyError reply_error(const Player& player, std::span<const double> x, const Minimizer& minimize) {
  ReplyError error;
  for (const Follower& part : player.integer_parts) {
    const IntegerFollower follower = follower_of(player, part);
    const std::vector<double> values = values_of(follower, x);
    const auto program = FollowerProgram::at(follower, values);
    if (!program) return {infinity, false};
    const std::vector<double> cost = program->narrowed(follower.cost);
    if (max_norm(cost) == 0) continue;
    Sum claim = dot(cost, program->narrowed(values));
    const Search search = minimize(program->problem(), cost, claim.value);
    if (search.unbounded()) return {infinity, false};
    if (!search.solutions.empty()) {
      claim = dot(cost, search.solutions.back().point);
      error.share = std::max(
          error.share, saving_of(follower, values, program->reply(search.solutions.back().point)).share());
    }
    if (!(proved_least(search.ledger, program->problem(), cost) >=
          claim.value - allowance(claim, max_norm(cost))))
      error.is_proved = false;
  }
  return error;
}

}  // namespace nasp::check
