#pragma once

#include <map>

#include "core/rules/quadratic_cost.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {

/// Bounds a quadratic cost by a convex one, in which each concave square gives way to its chord. Where a
/// range is endless, or has been split too often, it finds a stationary point instead. That is a bound if the
/// cost is convex on the node's face.
class ConvexRelaxation : public Relaxation {
 public:
  /// With `lists`, nodes that tie with the cutoff stay open. The arguments must outlive this.
  ConvexRelaxation(const Searched& searched, std::span<const double> costs, bool keeps_ties,
                   Precision precision)
      : problem(searched.lpcc),
        squares(searched.quadratic.concave),
        lists(keeps_ties),
        cost(searched.lpcc.relaxation, searched.quadratic, costs, precision),
        // Faces are few in a small problem. With one square, splitting all but always ends first.
        most_limits_(squares.size() +
                     (squares.size() == 1 ? 60 : 5 * std::max(0, searched.quadratic.column - 11))) {}

  Verdict solve(Visit& visit) override;
  /// A tie with the cutoff ends a node, unless the search lists ties.
  [[nodiscard]] double with_ties(double bound) const {
    return lists ? bound - resolution : bound + resolution;
  }

  const Lpcc& problem;
  std::span<const Term> squares;
  bool lists;
  QuadraticCost cost;

  // Of the node that is being visited:
  Bounds bounds;
  Estimate found;
  double resolution = 0;
  bool may_split = false;
  /// Unless it may be split: a move within its face along which the cost is concave, if there is one.
  std::optional<std::vector<double>> concave;
  int loosest = -1;           ///< The column of the square whose chord falls shortest at the point.
  double shortfall = 0;       ///< What all chords fall short by, if the node may be split.
  double reached = infinity;  ///< The cost of a strategy that the point has led to.

  [[nodiscard]] bool is_convex() const { return !may_split && !concave; }

 private:
  void start_from_parent(const Visit& visit);
  bool find_ranges(Visit& visit);
  void measure_shortfall();

  std::size_t most_limits_;
  /// Where the program of each open node's parent ended, under the bound that the node has from it.
  std::map<double, ActiveSet::Start> starts_;
  ActiveSet::Start last_;  ///< Where that of the last node ended.
  std::size_t open_ = 0;   ///< The nodes that were open beside it.
};

struct QuadraticRule : Rule {
  explicit QuadraticRule(ConvexRelaxation& shared) : relaxation(shared) {}
  ConvexRelaxation& relaxation;
};

}  // namespace nasp
