#include "core/rules/faces.hpp"

#include "core/base/error.hpp"
#include "core/prepare/integers.hpp"
#include "core/rules/pairs.hpp"
#include "core/rules/solutions.hpp"

namespace nasp {
namespace {

/// Holds the bounds of `lp` on which the slopes of both proofs clearly lean.
void hold_shared_bounds(const Polyhedron& lp, const Bounds& bounds, const Slopes& one, const Slopes& other,
                        Encoding& face) {
  constexpr double least = 1e-4;
  face.resize(2 * (lp.columns.size() + lp.rows.size()));
  for (int v = 0; 2 * v < length(face); ++v) {
    const auto [low, high] = std::minmax(at_place(one, v), at_place(other, v));
    if (low > least && at_place(bounds, v).lower == at_place(lp, v).lower) face[2 * v] = face::held;
    if (high < -least && at_place(bounds, v).upper == at_place(lp, v).upper) face[2 * v + 1] = face::held;
  }
}

/// The entries of a face whose bounds would stop a move, times `sign`, at some point.
std::vector<int> bounds_in_the_way(const Polyhedron& lp, std::span<const double> move, double sign) {
  std::vector<int> entries;
  for (int v = 0; v < length(move); ++v) {
    if (sign * move[v] < 0 && std::isfinite(at_place(lp, v).lower)) entries.push_back(2 * v);
    if (sign * move[v] > 0 && std::isfinite(at_place(lp, v).upper)) entries.push_back(2 * v + 1);
  }
  return entries;
}

}  // namespace

bool restrict_to_face(const Polyhedron& lp, const Encoding& face, Bounds& bounds) {
  for (int at = 0; at < length(face); ++at) {
    if (face[at] != face::held) continue;
    const double end = at % 2 == 0 ? at_place(lp, at / 2).lower : at_place(lp, at / 2).upper;
    Interval& range = at_place(bounds, at / 2);
    if (end < range.lower || end > range.upper) return false;
    range = exactly(end);
  }
  return true;
}

std::optional<std::vector<double>> concave_move(const Hessian& hessian,
                                                const std::vector<std::vector<double>>& directions) {
  std::vector<std::vector<Sum>> reduced = hessian.along(directions);
  const std::vector<double>* shortest = nullptr;
  const auto zeros = [](const std::vector<double>& move) { return std::count(move.begin(), move.end(), 0); };
  for (std::size_t k = 0; k < directions.size(); ++k) {
    if (reduced[k][k].beyond(tol::solved) < 0 &&
        (shortest == nullptr || zeros(directions[k]) > zeros(*shortest)))
      shortest = &directions[k];
  }
  if (shortest != nullptr) return *shortest;
  for (const std::vector<double>& weights : curvature_of(std::move(reduced), /*directions=*/true).descents) {
    std::vector<double> move = combination(directions, weights);
    if (dot(hessian.times(move), move).beyond(tol::solved) < 0) return move;
  }
  return std::nullopt;
}

Verdict Faces::enforce(Visit& visit) {
  const Lpcc& problem = relaxation.problem;
  const std::vector<double>& move = relaxation.concave.value();
  Node& node = visit.node;
  for (int k = 0; k < length(node.encoding); ++k) {
    const auto [first, second, follows] = problem.pairs[k];
    if (node.encoding[k] == unsettled &&
        (move[problem.place_of(first)] != 0 || move[problem.place_of(second)] != 0))
      return branch_on_pair(problem, k, first_zero, visit);
  }
  for (const IntegerColumn& integer : problem.integers) {
    if (integer.is_endless() && move[integer.column] != 0) refuse(integer, "the cost is not convex in it");
  }
  std::vector<int> entries;
  for (const double sign : {1.0, -1.0}) {
    const std::vector<int> blockers = bounds_in_the_way(problem.relaxation, move, sign);
    entries.insert(entries.end(), blockers.begin(), blockers.end());
    if (!blockers.empty()) continue;
    if (relaxation.lists) throw NumericalError("a player is unbounded at the equilibrium prices");
    Answer endless = *visit.answer;
    endless.ray.assign(endless.values.size(), 0);
    add_scaled(endless.ray, sign, move);
    accept({problem, endless, true}, polyhedron_of(relaxed_at(problem, visit), node.encoding), -infinity,
           visit.search);
    return Verdict::done;
  }
  node.faces.resize(2 * move.size());
  std::erase_if(entries, [&](int entry) { return node.faces[entry] != unsettled; });
  for (const int entry : entries) {
    visit.search.open.emplace_back(node).faces[entry] = face::held;
    node.faces[entry] = face::slack;
  }
  if (visit.checker != nullptr) visit.checker->branch_on_faces(move, visit.children(entries.size()));
  return Verdict::done;
}

Verdict end_on_face(const ConvexRelaxation& at, const Answer& one, const Answer& other, Visit& visit) {
  if (!at.lists) return Verdict::done;
  const Lpcc& problem = at.problem;
  Node& node = visit.node;
  hold_shared_bounds(problem.relaxation, at.bounds, one.slopes, other.slopes, node.faces);
  if (!at.is_convex()) {
    visit.search.open.push_back(std::move(node));
    return Verdict::done;
  }
  const auto is_held = [&](Slack slack) {
    return node.faces[2 * problem.place_of(slack) + (slack.to_upper ? 1 : 0)] == face::held;
  };
  for (int k = 0; k < length(node.encoding); ++k) {
    const auto [first, second, follows] = problem.pairs[k];
    if (node.encoding[k] == unsettled && (is_held(first) || is_held(second)))
      settle(problem, k, is_held(first) ? first_zero : second_zero, node.encoding);
  }
  if (branch_on_next_pair(problem, first_zero, visit) == Verdict::done) return Verdict::done;
  std::replace(node.faces.begin(), node.faces.end(), face::slack, unsettled);
  visit.search.leaves.push_back({std::move(node.encoding), std::move(node.faces)});
  return Verdict::done;
}

}  // namespace nasp
