#pragma once

#include "core/base/linear.hpp"

namespace nasp {

/// How the form x' H x / 2 bends.
struct Curvature {
  /// Vectors v such that the form plus each (v . x)^2 is convex. No fewer would do.
  std::vector<std::vector<double>> concave;
  /// Directions along which the form is strictly concave; none if it is convex.
  std::vector<std::vector<double>> descents;
  /// If it is convex: a basis of the directions along which it is 0.
  std::vector<std::vector<double>> flats;
};

/// By symmetric elimination. Earlier variables go first, so the concave vectors hold mostly later ones.
/// Without `directions`, only those are computed.
Curvature curvature_of(std::vector<std::vector<Sum>> hessian, bool directions);

/// Numbers g > 0 such that the form plus each g * x^2 is convex, whose sum is nearly the least.
std::vector<double> convex_diagonal(const std::vector<std::vector<double>>& hessian);

/// The sum of the directions, each times its weight, scaled to a largest entry of 1.
std::vector<double> combination(const std::vector<std::vector<double>>& directions,
                                std::span<const double> weights);

}  // namespace nasp
