#include "core/rules/fixing.hpp"

#include <utility>

#include "core/rules/halves.hpp"

namespace nasp {

Fixing::Fixing(const Lpcc& problem, std::span<const double> cost, NodeSolver& solver)
    : problem_(problem),
      solver_(solver),
      cost_step_(check::step_of(sparse(cost), check::steps_of(problem))),
      integer_of_(problem.relaxation.columns.size(), -1) {
  for (int k = 0; k < length(problem.integers); ++k) integer_of_[problem.integers[k].column] = k;
  for (int r = 0; r < length(problem.relaxation.rows); ++r) {
    const std::span<const Term> row = problem.relaxation.row(r);
    if (std::any_of(row.begin(), row.end(), [&](Term term) { return integer_of_[term.index] >= 0; }))
      rows_.push_back(r);
  }
}

double Fixing::highest_bound(double cutoff) const {
  if (std::isinf(cutoff)) return cutoff;
  const double tied = cutoff - tol::accumulated * std::abs(cutoff);
  if (cost_step_ == 0) return tied;
  const double next_better = cost_step_ * (std::ceil(tied / cost_step_) - 1);
  return std::min(tied, next_better + tol::spare_step * cost_step_ + tol::feasibility * std::abs(cutoff));
}

void Fixing::confine(int column, double slope, double room, Visit& visit) {
  Interval& range = bounds_.columns[column];
  if (integer_of_[column] < 0 || !(std::abs(slope) * (range.upper - range.lower) > room)) return;
  const IntegerColumn& integer = problem_.integers[integer_of_[column]];
  const double reach = integer.step * std::floor(room / std::abs(slope) / integer.step);
  if (reach >= range.upper - range.lower) return;
  range = slope > 0 ? Interval{range.lower, range.lower + reach} : Interval{range.upper - reach, range.upper};
  const int index =
      integer.digits.size() == 1 ? integer.first_pair : length(problem_.pairs) + integer_of_[column];
  rule_out(problem_,
           slope > 0 ? check::Half{index, second_zero, range.upper}
                     : check::Half{index, first_zero, range.lower - integer.step},
           visit);
  has_narrowed_ = true;
}

bool Fixing::keep_row(int row, double sign, Visit& visit) {
  const double end = sign > 0 ? bounds_.rows[row].upper : bounds_.rows[row].lower;
  if (std::isinf(end)) return true;
  const std::span<const Term> terms = problem_.relaxation.row(row);
  Sum least{-sign * end, std::abs(end)};
  double widest = 0;
  for (const auto& [j, coefficient] : terms) {
    const auto [lower, upper] = bounds_.columns[j];
    least.add(sign * coefficient * (sign * coefficient > 0 ? lower : upper));
    if (integer_of_[j] >= 0) widest = std::max(widest, std::abs(coefficient) * (upper - lower));
  }
  const double room = tol::feasibility * (least.size + widest) - least.value;
  if (!(room < widest)) return true;
  if (visit.checker != nullptr) visit.checker->refute_by_row(row, -sign);
  if (room < 0) return false;
  for (const auto& [j, coefficient] : terms) confine(j, sign * coefficient, room, visit);
  return true;
}

Verdict Fixing::propagate(Visit& visit) {
  if (rows_.empty()) return Verdict::pass;
  if (!restrict_bounds(problem_, visit.node.encoding, bounds_) || !narrow(visit.node.limits, bounds_))
    return contradict(visit);
  // Two rows can wear down wide ranges one step at a time, which the LP does at once.
  constexpr int most_passes = 8;
  has_narrowed_ = true;
  for (int pass = 0; pass < most_passes && std::exchange(has_narrowed_, false); ++pass) {
    for (const int row : rows_) {
      if (!keep_row(row, 1, visit) || !keep_row(row, -1, visit)) return Verdict::done;
    }
  }
  return Verdict::pass;
}

Verdict Fixing::enforce(Visit& visit) {
  if (visit.unbounded) return Verdict::pass;
  const double room = highest_bound(visit.search.cutoff) - visit.node.bound;
  if (room < 0) return Verdict::done;
  if (problem_.integers.empty() || std::isinf(room)) return Verdict::pass;
  bounds_ = solver_.bounds();
  const double error = tol::data * solver_.lp().gross_objective();
  for (const IntegerColumn& integer : problem_.integers) {
    const double slope = visit.answer->slopes.columns[integer.column] * solver_.lp().cost_unit();
    confine(integer.column, slope, room + error, visit);
  }
  return Verdict::pass;
}

}  // namespace nasp
