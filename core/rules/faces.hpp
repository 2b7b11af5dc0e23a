#pragma once

#include "core/equilibrium/journal.hpp"
#include "core/lp/answer.hpp"
#include "core/lp/curvature.hpp"
#include "core/lp/hessian.hpp"

namespace nasp {

// A quadratic is least on a face of its polyhedron on which it is convex. So where it is concave along a
// move, some bound in the way of that move is tight. Branching on which one is first ends in convex problems,
// and needs no finite range.

/// Makes the face's held bounds tight. False if that contradicts `bounds`.
bool restrict_to_face(const Polyhedron& lp, const Encoding& face, Bounds& bounds);

/// Holds the bounds of `lp` on which the slopes of both proofs lean by more than `least`.
void hold_shared_bounds(const Polyhedron& lp, const Bounds& bounds, const Slopes& one, const Slopes& other,
                        double least, Encoding& face);

/// A combination of the directions along which the form is strictly concave, if there is one. Of single
/// directions, it takes the one that moves the fewest columns and rows.
std::optional<std::vector<double>> concave_move(const Hessian& hessian,
                                                const std::vector<std::vector<double>>& directions);

/// The entries of a face whose bounds would stop a move, times `sign`, at some point.
std::vector<int> bounds_in_the_way(const Polyhedron& lp, std::span<const double> move, double sign);

}  // namespace nasp
