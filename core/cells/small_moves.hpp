#pragma once

#include "core/cells/site.hpp"

namespace nasp {

/// At an equilibrium no leader gains by a small move. If one does at a node's centre, then the node is left
/// with the points at which that move does not gain, which is a linear condition, or at which a wall stops
/// it.
class SmallMoves : public Rule {
 public:
  explicit SmallMoves(Site& site) : site_(site) {}

  Verdict enforce(Visit& visit) override;

 private:
  /// A direction in which a leader gains at the centre.
  struct Descent {
    Form slope;  ///< Of its cost in that direction, as a function of the point.
    bool may_level = false;
    std::vector<const Wall*> stops;
  };

  [[nodiscard]] Form rates_of(int place, double sign = 1) const;
  [[nodiscard]] Form rates_of(const Wall& wall) const;
  [[nodiscard]] Form released(std::size_t k) const;
  [[nodiscard]] Form ray_of(Polytope cone, std::span<const double> slope, int& budget) const;
  std::optional<Descent> descent_of(int leader, Polytope cone);

  Site& site_;
  // A move is a change in the coordinates, and in the multipliers of the walls at which the centre lies.
  std::vector<const Wall*> edges_;
  std::vector<std::vector<double>> releases_;  ///< The rates of all places with each of those multipliers.
};

}  // namespace nasp
