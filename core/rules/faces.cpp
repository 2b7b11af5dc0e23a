#include "core/rules/faces.hpp"

namespace nasp {
namespace {

/// The entry for column or row v of two lists, one for each kind.
template <class Lists>
auto& entry_of(Lists& lists, int v) {
  return v < length(lists.columns) ? lists.columns[v] : lists.rows[v - length(lists.columns)];
}

}  // namespace

bool restrict_to_face(const Polyhedron& lp, const Encoding& face, Bounds& bounds) {
  for (int at = 0; at < length(face); ++at) {
    if (face[at] != face::held) continue;
    const double end = at % 2 == 0 ? entry_of(lp, at / 2).lower : entry_of(lp, at / 2).upper;
    Interval& range = entry_of(bounds, at / 2);
    if (end < range.lower || end > range.upper) return false;
    range = exactly(end);
  }
  return true;
}

void hold_shared_bounds(const Polyhedron& lp, const Bounds& bounds, const Slopes& one, const Slopes& other,
                        double least, Encoding& face) {
  face.resize(2 * (lp.columns.size() + lp.rows.size()));
  for (int v = 0; 2 * v < length(face); ++v) {
    const auto [low, high] = std::minmax(entry_of(one, v), entry_of(other, v));
    if (low > least && entry_of(bounds, v).lower == entry_of(lp, v).lower) face[2 * v] = face::held;
    if (high < -least && entry_of(bounds, v).upper == entry_of(lp, v).upper) face[2 * v + 1] = face::held;
  }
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

std::vector<int> bounds_in_the_way(const Polyhedron& lp, std::span<const double> move, double sign) {
  std::vector<int> entries;
  for (int v = 0; v < length(move); ++v) {
    if (sign * move[v] < 0 && std::isfinite(entry_of(lp, v).lower)) entries.push_back(2 * v);
    if (sign * move[v] > 0 && std::isfinite(entry_of(lp, v).upper)) entries.push_back(2 * v + 1);
  }
  return entries;
}

}  // namespace nasp
