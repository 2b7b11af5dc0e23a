#pragma once

#include "core/equilibrium/query.hpp"
#include "core/model/game.hpp"
#include "core/model/system.hpp"

// What a player gains by a deviation, measured against what the deviation changes. The loop, the selection of
// equilibria and the certificate all use this one measure.

namespace nasp {

struct Gain {
  double amount = 0;  ///< Negative for a loss, and infinite along a ray.
  /// The size of the objective's terms in the variables that the deviation moves. Constants, and variables
  /// that stay, are no part of it.
  double stake = 0;

  /// The amount relative to the size of the objective. That counts as no more than the stake, or a constant
  /// would hide the gain; and as no less than a thousandth of it, or noise would count where terms cancel.
  [[nodiscard]] double relative(double objective) const {
    return amount == 0 ? 0 : amount / std::clamp(std::abs(objective), 1e-3 * stake, stake);
  }
};

/// A player's mean strategy, and what a unit of each variable costs it.
class RegretEvaluator {
 public:
  /// Against the others' means and the prices of `profile`.
  RegretEvaluator(const Player& player, const Profile& profile, std::vector<double> mean);
  RegretEvaluator(std::vector<double> cost, std::vector<double> mean);

  [[nodiscard]] const std::vector<double>& cost() const { return cost_; }
  /// For each variable, the size of the terms that its cost is the sum of.
  [[nodiscard]] const std::vector<double>& gross_cost() const { return gross_cost_; }
  /// The cost of the mean, with the size of its terms.
  [[nodiscard]] Sum value() const;

  /// Asks for strategies that gain more than this share of the terms of the value.
  [[nodiscard]] Query query(int player, const KktSystem& system, double resolution) const;

  /// The values of the variables less the mean, without differences that are rounding error.
  [[nodiscard]] std::vector<double> move_to(const KktSystem& system, std::span<const double> columns) const;
  [[nodiscard]] Gain gain(const KktSystem& system, std::span<const double> columns) const;
  /// By the best of the response's solutions, if it has any.
  [[nodiscard]] Gain gain(const KktSystem& system, const Response& response) const;

 private:
  std::vector<double> cost_;
  std::vector<double> gross_cost_;
  std::vector<double> mean_;
  std::vector<double> grains_;
  std::span<const Product> lifted_;  ///< Of the player, which must outlive this.
  double constant_ = 0;              ///< What the objective has besides the cost of the mean.
};

/// The resolution at which a search sees every gain that can matter at this tolerance. Not looking for
/// smaller ones spares it all ties.
inline double resolution_for(double tolerance) { return std::min(2 * tol::recomputed, 1e-3 * tolerance); }

}  // namespace nasp
