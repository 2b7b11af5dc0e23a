#include "core/rules/descent.hpp"

#include "core/base/error.hpp"
#include "core/rules/faces.hpp"
#include "core/rules/solutions.hpp"

namespace nasp {
namespace {

/// Returns the cost that the descent reaches.
double descend_from(const Relaxed& relaxed, ConvexRelaxation& at, Visit& visit) {
  const std::vector<double>& point = relaxed.answer.values;
  const double cost = relaxed.unbounded ? -infinity : at.cost.at(point);
  if (!promising(cost, visit.search.cutoff)) return cost;
  const Encoding polyhedron = polyhedron_of(relaxed, visit.node.encoding);
  std::optional<Estimate> lower;
  if (Bounds whole; !at.is_convex() && !relaxed.unbounded && restrict_bounds(at.problem, polyhedron, whole)) {
    for (const IntegerColumn& integer : at.problem.integers) {
      if (integer.is_endless()) whole.columns[integer.column] = exactly(point[integer.column]);
    }
    lower = at.cost.descend(whole);
  }
  const bool is_lower = lower && lower->bound <= cost + at.cost.resolution(point, at.bounds, cost);
  const Relaxed best =
      is_lower ? Relaxed{at.problem, lower->answer, lower->status == LpStatus::unbounded} : relaxed;
  const double least = best.unbounded ? -infinity : at.cost.at(best.answer.values);
  if (at.lists && best.unbounded) throw NumericalError("a player is unbounded at the equilibrium prices");
  if (!at.lists && least < visit.search.cutoff) accept(best, polyhedron, least, visit.search);
  return least;
}

}  // namespace

Verdict Descent::enforce(Visit& visit) {
  ConvexRelaxation& at = relaxation;
  at.reached = descend_from(relaxed_at(at.problem, visit), at, visit);
  if (at.reached == -infinity) return Verdict::done;
  if (at.is_convex() || (at.may_split && at.shortfall <= at.resolution))
    return end_on_face(at, at.found.answer, at.found.answer, visit);
  return promising(visit.node.bound, visit.search.cutoff) ? Verdict::pass : Verdict::done;
}

}  // namespace nasp
