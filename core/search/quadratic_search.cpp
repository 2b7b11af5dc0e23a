#include "core/rules/bisection.hpp"
#include "core/rules/descent.hpp"
#include "core/rules/faces.hpp"
#include "core/rules/improving_moves.hpp"
#include "core/rules/integers.hpp"
#include "core/rules/kinks.hpp"
#include "core/rules/nogoods.hpp"
#include "core/rules/pairs.hpp"
#include "core/rules/replies.hpp"
#include "core/rules/responses.hpp"
#include "core/rules/squares.hpp"
#include "core/search/searches.hpp"

namespace nasp {

void search_quadratic(const Searched& searched, std::span<const double> cost, Precision precision,
                      Visit& visit) {
  const Lpcc& problem = searched.lpcc;
  const bool lists = visit.goal.aim == Aim::all_polyhedra;
  ConvexRelaxation relaxation(searched, cost, lists, precision);
  const Hessian hessian = relaxation.cost.written_hessian();
  Nogoods nogoods(problem);
  const std::vector<Plane> planes =
      lists ? find_planes(problem) : find_planes(problem, relaxation.cost.written_linear(), &hessian);
  Kinks kinks(problem, planes, visit.checker);
  Squares squares(relaxation);
  Integers integers(problem);
  Pairs pairs(problem, first_zero, problem.integers);
  Bisection bisection(problem, planes, pairs);
  Descent descent(relaxation);
  Faces faces(relaxation);
  Responses responses(searched);
  ReplyPool pool(problem, visit.search);
  ImprovingMoves moves(problem);
  Replies replies(problem, pool, search_reply);
  const std::array<Rule*, 12> rules{&nogoods,  &responses, &kinks, &moves,   &replies, &squares,
                                    &integers, &bisection, &pairs, &descent, &squares, &faces};
  // A dive among kinks can go far from the optimum, so it pays only for a first solution.
  const Jumps jumps = kinks.prevail() && visit.search.cutoff < infinity
                          ? Jumps::always
                          : jumps_for(problem, !relaxation.squares.empty() || kinks.prevail());
  branch_and_bound(relaxation, rules, jumps, visit);
}

}  // namespace nasp
