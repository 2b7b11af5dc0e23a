#include "core/tree/node_solver.hpp"

#include "core/base/error.hpp"

namespace nasp {
namespace {

bool narrow(Interval by, Interval& range) {
  range = intersection(range, by);
  return range.lower <= range.upper;
}

}  // namespace

bool narrow(std::span<const Interval> columns, Bounds& bounds) {
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (!narrow(columns[j], bounds.columns[j])) return false;
  }
  return true;
}

bool narrow(std::span<const Limit> limits, Bounds& bounds) {
  return std::all_of(limits.begin(), limits.end(),
                     [&](const Limit& limit) { return narrow(limit.range, at_place(bounds, limit.column)); });
}

LpStatus NodeSolver::solve(const Encoding& encoding, std::span<const Limit> limits,
                           std::span<const Interval> implied) {
  consistent_ =
      restrict_bounds(problem_, encoding, bounds_) && narrow(implied, bounds_) && narrow(limits, bounds_);
  bounds_.rows.insert(bounds_.rows.end(), rows().rows.begin() + length(bounds_.rows), rows().rows.end());
  if (!consistent_) return status_ = LpStatus::infeasible;
  lp_->set_bounds(bounds_);
  return status_ = lp_->solve();
}

Verdict NodeSolver::solve(Visit& visit) {
  solve(visit.node.encoding, visit.node.limits, visit.implied);
  if (!consistent_) return contradict(visit);
  visit.node.bound = status_ == LpStatus::infeasible ? infinity : objective();
  visit.answer = &lp_->answer();
  visit.unbounded = status_ == LpStatus::unbounded;
  if (visit.checker == nullptr) return Verdict::pass;
  if (status_ == LpStatus::infeasible) visit.checker->refute(lp_->slopes().rows);
  if (status_ == LpStatus::optimal)
    visit.checker->bound({lp_->values(), lp_->slopes().rows, lp_->cost_unit()});
  return Verdict::pass;
}

std::vector<int> NodeSolver::add_cuts(std::span<const Constraint> cuts, bool drops_loose) {
  Basis basis = lp_->basis();
  const int first_cut = std::min(lp_->first_cut(), length(problem_.relaxation.rows));
  lp_.reset();
  const int own = length(problem_.relaxation.rows);
  Polyhedron next = problem_.relaxation;
  std::vector<int> kept;
  for (int r = own; r < length(rows().rows); ++r) {
    if (drops_loose && r < length(basis.rows) && basis.rows[r] == place::basic) continue;
    kept.push_back(r - own);
    next.add_row(rows().row(r), rows().rows[r]);
  }
  if (drops_loose && length(basis.rows) > own)
    basis.rows.erase(std::remove(basis.rows.begin() + own, basis.rows.end(), place::basic), basis.rows.end());
  for (const Constraint& cut : cuts) next.add_row(cut.terms, cut.range());
  next.scale_rows(own);
  lp_.emplace(*(with_cuts_ = std::move(next)), cost_, precision_).set_basis(basis);
  if (first_cut < own) lp_->set_first_cut(first_cut);
  return kept;
}

void NodeSolver::drop_cuts() {
  lp_.emplace(problem_.relaxation, cost_, precision_);
  with_cuts_.reset();
}

Face optimal_face(const Lpcc& problem, const Encoding& encoding, std::span<const double> cost,
                  Precision precision) {
  NodeSolver solver(problem, cost, precision);
  if (solver.solve(encoding) != LpStatus::optimal)
    throw NumericalError("a polyhedron of a hull has no optimum");
  return {solver.lp().optimal_face(), solver.lp().values()};
}

}  // namespace nasp
