#include "core/rules/integers.hpp"
#include "core/rules/kinks.hpp"
#include "core/rules/nogoods.hpp"
#include "core/rules/pairs.hpp"
#include "core/rules/solutions.hpp"
#include "core/search/searches.hpp"

namespace nasp {

void search_linear(const Lpcc& problem, std::span<const double> cost, Precision precision, Visit& visit) {
  constexpr std::size_t small_tree = 24;  // In pairs.
  const Aim aim = visit.goal.aim;
  NodeSolver relaxation(problem, cost, precision);
  Nogoods nogoods(problem);
  Kinks kinks(problem, aim == Aim::best_response ? find_planes(problem, cost) : std::vector<Plane>(),
              visit.checker);
  Integers integers(problem);
  // Dropping the multiplier first gives the better cutoffs, and keeping it takes fewer pivots.
  const bool drops = !kinks.prevail() && problem.pairs.size() > small_tree && aim != Aim::any_point;
  Pairs pairs(problem, drops ? second_zero : first_zero, problem.integers);
  Solutions solutions(problem);
  const std::array<Rule*, 5> rules{&nogoods, &kinks, &integers, &pairs, &solutions};
  branch_and_bound(relaxation, rules, jumps_for(problem, kinks.prevail()), visit);
}

}  // namespace nasp
