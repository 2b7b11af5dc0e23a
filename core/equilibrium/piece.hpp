#pragma once

#include "core/model/program.hpp"

namespace nasp {

enum class PieceKind : std::uint8_t { point, ray, polyhedron };

/// A part of a player's feasible set. A player's hull is the closed convex hull of its pieces.
struct Piece {
  int player = 0;
  PieceKind kind = PieceKind::polyhedron;
  /// The polyhedron itself, or the one that the point or ray belongs to. Empty for a ray of them all.
  Encoding polyhedron;
  /// A point's or ray's primal columns.
  std::vector<double> values;
};

/// A piece's part in a mixed strategy: `amount` is its weight times its point. At weight 0 it is a ray.
struct Share {
  double weight = 0;
  std::vector<double> amount;
  Encoding polyhedron;
};

}  // namespace nasp
