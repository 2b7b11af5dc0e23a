#include "core/restricted/atom.hpp"

#include "core/lp/active_set.hpp"
#include "core/lp/simplex.hpp"
#include "core/prepare/integers.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {
namespace {

/// Fixes a range at the end that the value is at, but for the rounding error of a mixture.
void hold_if_tight(double value, Interval& range) {
  for (const double end : {range.lower, range.upper}) {
    if (std::abs(value - end) <= tol::noise * (1 + std::abs(value))) range = exactly(end);
  }
}

}  // namespace

void Atom::hold(int entry) {
  const auto fastest =
      std::max_element(directions.begin(), directions.end(),
                       [&](const auto& a, const auto& b) { return std::abs(a[entry]) < std::abs(b[entry]); });
  const std::vector<double> dropped = std::move(*fastest);
  directions.erase(fastest);
  for (std::vector<double>& direction : directions) {
    if (direction[entry] == 0) continue;
    add_scaled(direction, -direction[entry] / dropped[entry], dropped);
    direction[entry] = 0;
    normalize(direction);
  }
}

std::optional<Atom> atom_at(int player, const KktSystem& system, const SupportPoint& point, Context context) {
  const Lpcc& problem = system.problem;
  const Polyhedron& lp = problem.relaxation;
  Simplex fit(lp, {}, context);
  const Relaxed fitted{problem, fit.answer()};
  Encoding encoding(problem.pairs.size(), unsettled);
  settle_digits(problem, point.values, encoding);
  Bounds bounds;
  // The first pass finds the slacks, and the second multipliers that are 0 beside those.
  for (int pass = 0; pass < 2; ++pass) {
    if (!restrict_bounds(problem, encoding, bounds)) return std::nullopt;
    std::transform(point.values.begin(), point.values.end(), bounds.columns.begin(), exactly);
    fit.set_bounds(bounds);
    if (fit.solve() != LpStatus::optimal) return std::nullopt;
    for (std::size_t k = 0; k < encoding.size(); ++k) {
      const Slack slack = problem.pairs[k].first;
      if (encoding[k] == unsettled && fitted.value(slack) > tol::noise * (1 + std::abs(problem.bound(slack))))
        encoding[k] = second_zero;
    }
  }
  Atom atom{player, point.probability, std::move(encoding), fit.values(), {}};
  std::replace(atom.polyhedron.begin(), atom.polyhedron.end(), unsettled, first_zero);
  atom.values.insert(atom.values.end(), fit.activities().begin(), fit.activities().end());
  restrict_bounds(problem, atom.polyhedron, bounds);
  for (std::size_t j = 0; j < lp.columns.size(); ++j) hold_if_tight(fit.values()[j], bounds.columns[j]);
  for (std::size_t r = 0; r < lp.rows.size(); ++r) hold_if_tight(fit.activities()[r], bounds.rows[r]);
  for (const IntegerColumn& integer : problem.integers)
    bounds.columns[integer.column] = exactly(fit.values()[integer.column]);
  if (!system.products.empty()) bounds.columns[system.primal - 1] = exactly(0);
  atom.directions = ActiveSet(lp, context).free_directions(bounds);
  return atom;
}

}  // namespace nasp
