#include "core/select/optimal_sets.hpp"

#include <set>

#include "core/base/error.hpp"
#include "core/hull/faces.hpp"
#include "core/rules/faces.hpp"
#include "core/rules/quadratic_cost.hpp"

namespace nasp {
namespace {

/// The block of the point plus all combinations of the moves that stay within the bounds. Both have the
/// columns and then the rows.
Block affine_block(const KktSystem& system, const Bounds& bounds, std::span<const double> point,
                   const std::vector<std::vector<double>>& moves) {
  const auto lifted = [&](std::span<const double> all, Sum products) {
    std::vector<double> primal(all.begin(), all.begin() + system.primal);
    primal.back() = products.beyond(tol::accumulated);
    return sparse(primal);
  };
  Block block;
  block.columns.push_back({false, 1, lifted(point, evaluate(system.products, point))});
  for (const auto& move : moves)
    block.columns.push_back({true, 0, lifted(move, slope_of(system.products, point, move))});
  for (int v = 0, columns = length(bounds.columns); v < length(point); ++v) {
    const Interval range = v < columns ? bounds.columns[v] : bounds.rows[v - columns];
    for (const auto& [sign, end] : {std::pair(1.0, range.lower), std::pair(-1.0, range.upper)}) {
      std::vector<double> row{sign * (point[v] - end)};
      for (const auto& move : moves) row.push_back(sign * move[v]);
      if (std::isfinite(end) && max_norm(std::span(row).subspan(1)) > 0)
        block.rows.push_back({sparse(row), 0, false});
    }
  }
  return block;
}

/// The cost is convex on the leaf. So its optima are those points of the face that the proof of one leans on,
/// towards which the cost is flat.
OptimalSet optimal_set(const KktSystem& system, const Lpcc& problem, const Leaf& leaf, QuadraticCost& cost) {
  Bounds bounds;
  const bool fits = restrict_bounds(problem, leaf.encoding, bounds) &&
                    restrict_to_face(problem.relaxation, leaf.closure, bounds);
  const std::optional<Estimate> found = fits ? cost.descend(bounds) : std::nullopt;
  if (!found || found->status != LpStatus::optimal)
    throw NumericalError("a face of best responses has no optimum");
  const Answer& answer = found->answer;
  hold_leaned_on(answer.slopes, bounds);
  const std::vector<std::vector<double>> directions = cost.free_directions(bounds);
  const Curvature curvature = curvature_of(cost.hessian().along(directions), /*directions=*/true);
  if (!curvature.concave.empty()) throw NumericalError("a face of best responses is not convex");
  std::vector<std::vector<double>> moves;
  moves.reserve(curvature.flats.size());
  for (const std::vector<double>& weights : curvature.flats)
    moves.push_back(combination(directions, weights));
  std::vector<double> point = answer.values;
  point.insert(point.end(), answer.activities.begin(), answer.activities.end());
  OptimalSet set{answer.values, affine_block(system, bounds, point, moves)};
  set.point[system.primal - 1] = evaluate(system.products, point).value;
  set.block.polyhedron = leaf.encoding;
  return set;
}

}  // namespace

std::vector<OptimalSet> optimal_sets(const Oracle& oracle, const Query& query,
                                     const std::vector<Leaf>& leaves) {
  const KktSystem& system = oracle.systems()[query.player];
  std::vector<OptimalSet> sets;
  double bytes = 0;
  const auto add = [&](OptimalSet set) {
    set.block.player = query.player;
    oracle.require_memory(bytes += bytes_in_lp(set.block));
    sets.push_back(std::move(set));
  };
  if (system.products.empty()) {
    for (const Encoding& polyhedron : without_faces(system, leaves, oracle.context())) {
      Face face = optimal_face(system.problem, polyhedron, query.cost, oracle.context());
      add({std::move(face.point),
           homogenize(system, {query.player, PieceKind::polyhedron, polyhedron, {}}, face.bounds)});
    }
    return sets;
  }
  const Problem& searched = oracle.searched(query.player);
  QuadraticCost cost(searched.lpcc.relaxation, searched.quadratic, query.cost, oracle.context());
  std::set<std::pair<Encoding, Encoding>> seen;
  for (const Leaf& leaf : leaves) {
    if (seen.emplace(leaf.encoding, leaf.closure).second) add(optimal_set(system, searched.lpcc, leaf, cost));
  }
  return sets;
}

}  // namespace nasp
