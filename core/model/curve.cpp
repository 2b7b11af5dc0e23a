#include "core/model/curve.hpp"

#include <array>
#include <tuple>

namespace nasp {
namespace {

Arc spot(double place, double value, int source) { return {place, place, place, value, 0, 0, source}; }

/// a + factor * b over a range.
Arc blend(const Arc& a, double factor, const Arc& b, double from, double to) {
  const Arc x = a.about(from);
  const Arc y = b.about(from);
  return {from, to, from, x.value + factor * y.value, x.slope + factor * y.slope, x.bend + factor * y.bend};
}

/// The ends of an arc that has its origin at its start, and the places in between where it is 0.
std::array<double, 4> sign_changes(const Arc& arc) {
  std::array<double, 4> places{arc.from, arc.to, arc.to, arc.to};
  const double square = arc.slope * arc.slope - 4 * arc.bend * arc.value;
  if (!(square > 0)) return places;
  const double half = -(arc.slope + std::copysign(std::sqrt(square), arc.slope)) / 2;
  const double near = arc.from + arc.value / half;
  const double far = arc.bend == 0 ? infinity : arc.from + half / arc.bend;
  places[1] = std::clamp(std::min(near, far), arc.from, arc.to);
  places[2] = std::clamp(std::max(near, far), arc.from, arc.to);
  return places;
}

/// Its sign between two places where that does not change. The arc may touch 0 at one place.
double sign_between(const Arc& arc, double from, double to) {
  return arc.at(from + (to - from) / 3) + arc.at(to - (to - from) / 3);
}

/// Appends an arc over a range, or lengthens the last one if that is the same.
void append(Arc arc, double from, double to, Curve& curve) {
  const auto shape = [](const Arc& of) {
    return std::tie(of.origin, of.value, of.slope, of.bend, of.source);
  };
  if (!curve.empty() && curve.back().to == from && shape(curve.back()) == shape(arc)) {
    curve.back().to = to;
    return;
  }
  arc.from = from;
  arc.to = to;
  curve.push_back(arc);
}

/// Goes along a curve from left to right.
struct Cursor {
  std::span<const Arc> rest;

  /// The lowest arc that touches the range, or null.
  const Arc* lowest(Interval range) {
    while (!rest.empty() && rest.front().to < range.lower) rest = rest.subspan(1);
    const Arc* found = nullptr;
    for (const Arc& arc : rest) {
      if (arc.from > range.upper) break;
      if (found == nullptr || arc.at(range.lower) < found->at(range.lower)) found = &arc;
    }
    return found;
  }
};

/// The ends of all arcs. Those within a sliver of each other make one knot.
std::vector<Interval> knots_of(const Curve& a, const Curve& b, double share) {
  std::vector<double> ends;
  ends.reserve(2 * (a.size() + b.size()));
  for (const Curve* curve : {&a, &b}) {
    const auto earlier = std::ssize(ends);
    for (const Arc& arc : *curve) {
      if (&arc == curve->data() || ends.back() != arc.from) ends.push_back(arc.from);
      ends.push_back(arc.to);
    }
    std::inplace_merge(ends.begin(), ends.begin() + earlier, ends.end());
  }
  std::vector<Interval> knots;
  knots.reserve(ends.size());
  for (const double end : ends) {
    if (knots.empty() || end - knots.back().upper > sliver_at(end, share)) knots.push_back(exactly(end));
    knots.back().upper = end;
  }
  return knots;
}

/// `join` appends what two arcs, each of which may be null, make between two knots or at one.
Curve merged(const Curve& a, const Curve& b, double share, const auto& join) {
  const std::vector<Interval> knots = knots_of(a, b, share);
  Cursor in_a{a};
  Cursor in_b{b};
  Curve curve;
  curve.reserve(knots.size());
  Curve at_knot;
  for (std::size_t k = 0; k < knots.size(); ++k) {
    const double place = knots[k].lower;
    const auto spot_of = [&](const Arc* arc) {
      return arc == nullptr ? std::nullopt : std::optional(spot(place, arc->at(place), arc->source));
    };
    const std::optional<Arc> x = spot_of(in_a.lowest(knots[k]));
    const std::optional<Arc> y = spot_of(in_b.lowest(knots[k]));
    at_knot.clear();
    join(x ? &*x : nullptr, y ? &*y : nullptr, place, place, at_knot);
    const std::size_t before = curve.size();
    double beside = before > 0 && curve.back().to == place ? curve.back().at(place) : infinity;
    if (k + 1 < knots.size()) {
      const Interval middle = exactly((knots[k].upper + knots[k + 1].lower) / 2);
      join(in_a.lowest(middle), in_b.lowest(middle), place, knots[k + 1].lower, curve);
    }
    if (curve.size() > before && curve[before].from == place)
      beside = std::min(beside, curve[before].at(place));
    if (at_knot.empty() || at_knot[0].value + tol::accumulated * std::abs(at_knot[0].value) >= beside)
      continue;
    // A single place that is lower than its neighbours. An arc that runs through it is cut in two.
    auto next = curve.begin() + static_cast<std::ptrdiff_t>(before);
    if (before > 0 && curve[before - 1].to > place) {
      Arc rest = curve[before - 1];
      rest.from = curve[before - 1].to = place;
      next = curve.insert(next, rest);
    }
    curve.insert(next, at_knot[0]);
  }
  return curve;
}

Curve added(const Curve& a, const Curve& b, double share) {
  return merged(a, b, share, [](const Arc* x, const Arc* y, double from, double to, Curve& curve) {
    if (x != nullptr && y != nullptr) curve.push_back(blend(*x, 1, *y, from, to));
  });
}

}  // namespace

const Arc* arc_at(const Curve& curve, double place, double share) {
  const Interval near{place - sliver_at(place, share), place + sliver_at(place, share)};
  const Arc* found = nullptr;
  for (auto arc = std::ranges::lower_bound(curve, near.lower, {}, &Arc::to);
       arc != curve.end() && arc->from <= near.upper; ++arc) {
    if (found == nullptr || arc->at(place) < found->at(place)) found = &*arc;
  }
  return found;
}

Curve lower_envelope(const Curve& a, const Curve& b) {
  return merged(a, b, tol::solved, [](const Arc* x, const Arc* y, double from, double to, Curve& curve) {
    if (x == nullptr && y == nullptr) return;
    if (x == nullptr || y == nullptr) return append(x == nullptr ? *y : *x, from, to, curve);
    const Arc excess = blend(*x, -1, *y, from, to);
    const std::array places = sign_changes(excess);
    for (std::size_t k = 0; k + 1 < places.size(); ++k) {
      if (places.at(k) < places.at(k + 1) || (from == to && k == 0))
        append(sign_between(excess, places.at(k), places.at(k + 1)) > 0 ? *y : *x, places.at(k),
               places.at(k + 1), curve);
    }
  });
}

Curve lower_envelope(std::span<const Arc> arcs) {
  if (arcs.size() <= 1) return {arcs.begin(), arcs.end()};
  return lower_envelope(lower_envelope(arcs.first(arcs.size() / 2)),
                        lower_envelope(arcs.subspan(arcs.size() / 2)));
}

Curve sum_of(std::span<const Curve* const> curves, double share) {
  if (curves.size() == 1) return *curves.front();
  const std::size_t half = curves.size() / 2;
  return added(sum_of(curves.first(half), share), sum_of(curves.subspan(half), share), share);
}

bool may_be_lower(std::span<const Curve* const> curves, double least) {
  constexpr double share = 3 * tol::feasibility;
  const auto jumps = [](const Arc& a, const Arc& b) {
    return a.to < b.from || std::abs(a.at(a.to) - b.at(b.from)) > tol::data * std::abs(b.at(b.from));
  };
  if (least < infinity && std::ranges::none_of(curves, [&](const Curve* curve) {
        return std::ranges::adjacent_find(*curve, jumps) != curve->end() ||
               curve->front().from != curves[0]->front().from;
      }))
    return false;
  const std::vector<Arc> minima = minima_of(sum_of(curves, share));
  if (minima.empty()) return false;
  // Without a jump, the curves gain no more by these wider knots than their slopes give them.
  const double place = minima.front().from;
  const double reach = 8 * sliver_at(place, share);
  double gain = 0;
  for (const Curve* curve : curves) {
    for (auto arc = std::ranges::lower_bound(*curve, place - reach, {}, &Arc::to);
         arc != curve->end() && arc->from <= place + reach; ++arc) {
      gain +=
          tol::data * std::abs(arc->at(place)) + std::abs(arc->at(place + reach) - arc->at(place - reach));
    }
  }
  return minima.front().value + gain < least;
}

std::optional<double> first_below(const Arc& arc, const Curve& curve, double margin) {
  const double sliver = sliver_at(arc.to);
  if (arc.to - arc.from <= 2 * sliver) {
    const Arc* other = arc_at(curve, arc.from);
    return other == nullptr || arc.at(arc.from) + margin < other->at(arc.from) ? std::optional(arc.from)
                                                                               : std::nullopt;
  }
  double reached = arc.from;
  double cleared = arc.from;  // A sliver goes with what follows it.
  for (auto other = std::ranges::upper_bound(curve, reached, {}, &Arc::to);
       other != curve.end() && other->from <= reached + sliver && reached < arc.to; ++other) {
    const double to = std::min(other->to, arc.to);
    Arc excess = blend(arc, -1, *other, reached, to);
    excess.value += margin;
    const std::array places = sign_changes(excess);
    for (std::size_t k = 0; k + 1 < places.size(); ++k) {
      if (places.at(k + 1) - places.at(k) <= sliver) continue;
      if (sign_between(excess, places.at(k), places.at(k + 1)) < 0) return cleared;
      cleared = places.at(k + 1);
    }
    reached = to;
  }
  return arc.to - reached > sliver ? std::optional(cleared) : std::nullopt;
}

std::vector<Arc> minima_of(const Curve& curve) {
  std::vector<Arc> places;
  for (const Arc& arc : curve) {
    const double vertex = arc.bend > 0 ? arc.origin - arc.slope / (2 * arc.bend) : arc.from;
    for (const double place : {arc.from, std::clamp(vertex, arc.from, arc.to), arc.to}) {
      if (places.empty() || places.back().from != place) places.push_back(spot(place, infinity, -1));
      places.back().value = std::min(places.back().value, arc.at(place));
    }
  }
  std::vector<Arc> minima;
  for (std::size_t k = 0; k < places.size(); ++k) {
    if ((k == 0 || places[k].value < places[k - 1].value) &&
        (k + 1 == places.size() || places[k].value <= places[k + 1].value))
      minima.push_back(places[k]);
  }
  std::ranges::stable_sort(minima, {}, &Arc::value);
  return minima;
}

}  // namespace nasp
