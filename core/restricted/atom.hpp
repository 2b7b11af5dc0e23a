#pragma once

#include "core/equilibrium/result.hpp"
#include "core/lp/answer.hpp"
#include "core/prepare/kkt.hpp"

namespace nasp {

/// A support point that is free to move on the face of its player's KKT system that it lies in.
struct Atom {
  int player = 0;
  double weight = 0;
  Encoding polyhedron;
  /// The columns and then the rows of the system, in which no variables are pooled.
  std::vector<double> values;
  std::vector<std::vector<double>> directions;  ///< A basis of the face, in the same terms.

  /// Goes over to the smaller face on which a column or row stays as it is.
  void hold(int entry);
};

/// Nothing is returned if no multipliers fit the point.
std::optional<Atom> atom_at(int player, const KktSystem& system, const SupportPoint& point, Context context);

}  // namespace nasp
