#include "core/rules/squares.hpp"

#include "core/rules/faces.hpp"
#include "core/rules/integers.hpp"

namespace nasp {
namespace {

/// While a range is wide and many pairs are open, its ends are many steps from the point, and their tangents
/// are little better than its chord.
bool tangents_pay(const ConvexRelaxation& at, const Node& node) {
  constexpr std::size_t least_splits = 8;
  constexpr int most_open = 12;
  return at.reached < infinity || node.limits.size() >= least_splits ||
         std::ranges::count(node.encoding, unsettled) <= most_open;
}

}  // namespace

Verdict Squares::enforce(Visit& visit) {
  ConvexRelaxation& at = relaxation;
  const double cutoff = visit.search.cutoff;
  if (!at.may_split || at.shortfall <= at.resolution ||
      (at.reached == infinity && promising(at.with_ties(at.found.bound + at.shortfall), cutoff)))
    return Verdict::pass;
  const Interval range = at.bounds.columns[at.loosest];
  std::array<Estimate, 2> ends;
  if (const auto bound = at.squares.size() == 1 && tangents_pay(at, visit.node)
                             ? at.cost.between_tangents(at.bounds, ends)
                             : std::nullopt) {
    if (visit.checker != nullptr)
      visit.checker->bound_by_tangents(at.cost.duals_of(ends[0].answer), at.cost.duals_of(ends[1].answer),
                                       range);
    visit.node.bound = std::max(visit.node.bound, at.with_ties(*bound));
    if (!promising(visit.node.bound, cutoff)) return Verdict::done;
    if (*bound + at.resolution >= at.reached) return end_on_face(at, ends[0].answer, ends[1].answer, visit);
  }
  // Far out along a line of ties, no range is narrow enough to beat the rounding error. Faces end that.
  const double error = at.cost.error_at(at.found.answer.values);
  const double rise = at.found.bound + at.shortfall - visit.node.bound;
  if (error > at.resolution && rise <= error && !promising(visit.node.bound + error, cutoff)) {
    visit.node.faces.resize(2 * (at.bounds.columns.size() + at.bounds.rows.size()));
    return Verdict::again;
  }
  const double value = at.found.answer.values[at.loosest];
  const double margin = 0.1 * (range.upper - range.lower);
  const double cut = std::clamp(value, range.lower + margin, range.upper - margin);
  return branch_on_range(at.loosest, cut, cut, value, visit);
}

}  // namespace nasp
