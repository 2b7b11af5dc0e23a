#include "core/rules/cell.hpp"

namespace nasp {
namespace {

Sum exact(double value) { return {value, std::abs(value)}; }

/// a * b - c * d
Sum cross(Sum a, Sum b, Sum c, Sum d) {
  return {a.value * b.value - c.value * d.value, a.size * b.size + c.size * d.size};
}

}  // namespace

Sum Cell::Edge::at_corner(const Line& other) const {
  return {other.x * s.value + other.y * t.value + other.constant.value * w.value,
          std::abs(other.x) * s.size + std::abs(other.y) * t.size + other.constant.size * w.size};
}

Cell::Cell(Interval s, Interval t) {
  const auto is_horizon = [](const Line& line) { return line.x == 0 && line.y == 0; };
  for (Line side : {Line{1, 0, exact(-s.lower)}, Line{0, 1, exact(-t.lower)}, Line{-1, 0, exact(s.upper)},
                    Line{0, -1, exact(t.upper)}}) {
    if (std::isinf(side.constant.value)) side = {0, 0, exact(1)};
    if (edges_.empty() || !is_horizon(side) || !is_horizon(edges_.back().line))
      edges_.push_back({side, -1, {}, {}, {}});
  }
  if (is_horizon(edges_.front().line) && is_horizon(edges_.back().line)) edges_.pop_back();
  find_corners();
}

void Cell::find_corners() {
  const Line* before = &edges_.back().line;
  for (Edge& edge : edges_) {
    const Line& a = *before;
    const Line& b = edge.line;
    edge.s = cross(exact(a.y), b.constant, a.constant, exact(b.y));
    edge.t = cross(a.constant, exact(b.x), exact(a.x), b.constant);
    edge.w = cross(exact(a.x), exact(b.y), exact(a.y), exact(b.x));
    before = &b;
  }
}

bool Cell::cut(const Line& line, int label) {
  const auto is_inside = [&](const Edge& edge) { return edge.at_corner(line).beyond(tol::accumulated) > 0; };
  const auto is_outside = [&](const Edge& edge) { return edge.at_corner(line).beyond(tol::accumulated) < 0; };
  const auto lost = std::find_if(edges_.begin(), edges_.end(), is_outside);
  if (lost == edges_.end() || std::none_of(edges_.begin(), edges_.end(), is_inside)) return false;
  std::rotate(edges_.begin(), lost, edges_.end());
  // The edge before the first corner inside leads back into the cell, and the one from the last leads out.
  while (!is_inside(edges_.back())) edges_.pop_back();
  edges_.erase(edges_.begin(), std::find_if(edges_.begin(), edges_.end(), is_inside) - 1);
  edges_.push_back({line, label, {}, {}, {}});
  find_corners();
  return true;
}

Interval Cell::range(const Line& line, double margin) const {
  Interval values{infinity, -infinity};
  for (const Edge& edge : edges_) {
    const Sum sum = edge.at_corner(line);
    const double value = sum.beyond(tol::accumulated);
    // At a corner so far out that the line's constant is blurred, a 0 says nothing of the points nearer in.
    const bool is_far = sum.size > 1e3 * line.constant.size * edge.w.size;
    const double doubt = (margin + (is_far ? 2 * tol::accumulated : 0)) * sum.size;
    // Where two edges are all but parallel, their corner may be anywhere.
    const double w = edge.w.beyond(tol::margin);
    if (w > 0) {
      values = {std::min(values.lower, (value - doubt) / w), std::max(values.upper, (value + doubt) / w)};
    } else if (value != 0) {
      (value < 0 ? values.lower : values.upper) = value * infinity;
    }
  }
  return values.lower <= values.upper && values.lower < infinity && values.upper > -infinity ? values
                                                                                             : unrestricted;
}

std::array<Term, 2> Cell::support(const Line& line) const {
  const auto turn = [](const Line& a, const Line& b) {
    return cross(exact(a.x), exact(b.y), exact(a.y), exact(b.x)).beyond(tol::accumulated);
  };
  const Edge* before = &edges_.back();
  for (const Edge& edge : edges_) {
    const Line& b = edge.line;
    const double from = turn(line, before->line);
    const double to = turn(b, line);
    if (const double along = line.x * b.x + line.y * b.y; to == 0 && along < 0)
      return {{{edge.label, -along / (b.x * b.x + b.y * b.y)}, {-1, 0}}};
    if (from > 0 && to > 0 && edge.w.value > 0)
      return {{{before->label, to / edge.w.value}, {edge.label, from / edge.w.value}}};
    before = &edge;
  }
  return {{{-1, 0}, {-1, 0}}};
}

std::vector<int> Cell::labels() const {
  std::vector<int> labels;
  for (const Edge& edge : edges_) {
    if (edge.label >= 0) labels.push_back(edge.label);
  }
  return labels;
}

}  // namespace nasp
