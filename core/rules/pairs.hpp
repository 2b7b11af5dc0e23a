#pragma once

#include "core/rules/planes.hpp"
#include "core/tree/tree.hpp"

namespace nasp {

// How searches choose their pairs and nodes, whatever solves their relaxations.

/// The solution of a node's relaxation.
struct Relaxed {
  const Lpcc& problem;
  const Answer& answer;
  bool unbounded = false;

  /// The slack, which is exactly 0 at a bound. On a ray it is the slack far along it.
  [[nodiscard]] double value(Slack slack) const {
    const double sign = slack.to_upper ? -1 : 1;
    const double at_point =
        sign * ((slack.is_row ? answer.activities : answer.values)[slack.index] - problem.bound(slack));
    if (!unbounded) return at_point;
    return at_point + 1e9 * sign * (slack.is_row ? answer.ray_activities : answer.ray)[slack.index];
  }
};

/// Of the unsettled pairs that the solution violates, the one with the largest product; or -1. A kink
/// counts for more if it runs through the middle of its cell.
int branching_pair(const Relaxed& relaxed, const Encoding& encoding, std::span<const double> balance);

/// The side of a pair that is nearer to 0.
std::uint8_t nearer_side(const Relaxed& relaxed, const Pair& pair);

/// Replaces a node by the two sides of a pair. The side `first` is searched first.
void branch(const Lpcc& problem, int pair, std::uint8_t first, Node node, Search& search);

/// Whether most pairs are kinks. Bounds are then tight enough to be worth a jump across the tree, though that
/// costs the relaxation its warm start.
bool is_planar(const Lpcc& problem, const std::vector<Plane>& planes);

/// Moves the node with the least bound to the end, unless the nodes are many.
void put_best_last(std::vector<Node>& open);

/// The polyhedron of a solution that violates no pair.
Encoding polyhedron_of(const Relaxed& relaxed, Encoding encoding);

/// Makes such a solution the best of the search.
void accept(const Relaxed& relaxed, Encoding encoding, double cost, Search& search);

/// Intersects the columns' bounds with these, of which there may be fewer. False if they contradict.
bool narrow(std::span<const Interval> ranges, Bounds& bounds);
bool narrow(std::span<const Limit> limits, Bounds& bounds);

}  // namespace nasp
