#include "core/rules/solutions.hpp"

#include "core/prepare/integers.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {

Encoding polyhedron_of(const Relaxed& relaxed, Encoding encoding) {
  // Whole numbers have digits, whatever the relaxation has made of them.
  settle_digits(relaxed.problem, relaxed.answer.values, encoding);
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if (encoding[k] == unsettled) encoding[k] = nearer_side(relaxed, relaxed.problem.pairs[k]);
  }
  return encoding;
}

void keep(Solution solution, double cost, Search& search) {
  search.cutoff = cost;
  if (search.solutions.size() == Search::solutions_kept) search.solutions.erase(search.solutions.begin());
  search.solutions.push_back(std::move(solution));
}

void accept(const Relaxed& relaxed, Encoding polyhedron, double cost, Search& search) {
  keep({std::move(polyhedron), relaxed.answer.values,
        relaxed.unbounded ? relaxed.answer.ray : std::vector<double>()},
       cost, search);
}

Verdict UncutSolutions::enforce(Visit& visit) {
  if (visit.unbounded || visit.answer->activities.size() == problem_.relaxation.rows.size())
    return Verdict::pass;
  Encoding polyhedron = polyhedron_of(relaxed_at(problem_, visit), visit.node.encoding);
  std::vector<Limit> without_digits;
  for (const auto& [column, step, base, first_pair, digits, complaint] : problem_.integers) {
    if (digits.empty())
      without_digits.push_back({column, exactly(step * std::round(visit.answer->values[column] / step))});
  }
  if (solver_.solve(polyhedron, without_digits) != LpStatus::optimal) return Verdict::pass;
  const double cost = solver_.objective();
  if (cost > visit.node.bound + tol::proof * solver_.lp().gross_objective()) return Verdict::pass;
  if (promising(cost, visit.search.cutoff))
    accept({problem_, solver_.lp().answer()}, std::move(polyhedron), cost, visit.search);
  return Verdict::done;
}

}  // namespace nasp
