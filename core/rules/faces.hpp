#pragma once

#include "core/lp/curvature.hpp"
#include "core/rules/convex_relaxation.hpp"

namespace nasp {

/// A quadratic is least on a face of its polyhedron on which it is convex. So where it is concave along a
/// move, some bound in the way of that move is tight. Branching on which one is first ends in convex
/// problems, and needs no finite range.
struct Faces : QuadraticRule {
  using QuadraticRule::QuadraticRule;
  Verdict enforce(Visit& visit) override;
};

/// Ends a node whose least cost is known. A listing goes on to the face that its optimal points lie on, which
/// the two proofs lean on. Every optimal point then lies in one of the leaves.
Verdict end_on_face(const ConvexRelaxation& at, const Answer& one, const Answer& other, Visit& visit);

/// Makes the face's held bounds tight. False if that contradicts `bounds`.
bool restrict_to_face(const Polyhedron& lp, const Encoding& face, Bounds& bounds);

/// A combination of the directions along which the form is strictly concave, if there is one. Of single
/// directions, it takes the one that moves the fewest columns and rows.
std::optional<std::vector<double>> concave_move(const Hessian& hessian,
                                                const std::vector<std::vector<double>>& directions);

}  // namespace nasp
