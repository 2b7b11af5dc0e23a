#include "core/check/regret.hpp"

#include "core/model/working.hpp"

namespace nasp {

RegretEvaluator::RegretEvaluator(const Player& player, const Profile& profile, std::vector<double> mean)
    : RegretEvaluator(player.cost, std::move(mean)) {
  cost_ = unit_costs(player, profile);
  constant_ = evaluate(player.external, profile).value;
  for (std::size_t v = 0; v < player.variables.size(); ++v) grains_[v] = player.variables[v].grain;
  lifted_ = player.lifted;
  if (!lifted_.empty())
    grains_.back() = tol::recomputed * size_of(lifted_, mean_) + slope_of(lifted_, mean_, grains_).size;
  for (const Interaction& term : player.interactions)
    gross_cost_[term.own] += std::abs(term.coefficient * profile[term.other]);
}

RegretEvaluator::RegretEvaluator(std::vector<double> cost, std::vector<double> mean)
    : cost_(std::move(cost)), gross_cost_(cost_), mean_(std::move(mean)), grains_(cost_.size()) {
  for (double& size : gross_cost_) size = std::abs(size);
}

Sum RegretEvaluator::value() const {
  const double products = lifted_.empty() ? 0 : gross_cost_.back() * size_of(lifted_, mean_);
  return {dot(cost_, mean_).value, dot(gross_cost_, mean_).size + products};
}

Query RegretEvaluator::query(int player, const KktSystem& system, double resolution) const {
  const Sum own = value();
  return {player, column_costs(system, cost_), own.value - resolution * own.size, constant_};
}

std::vector<double> RegretEvaluator::move_to(const KktSystem& system, std::span<const double> columns) const {
  std::vector<double> move = variable_values(system, columns, cost_);
  for (std::size_t v = 0; v < move.size(); ++v) {
    move[v] -= mean_[v];
    if (std::abs(move[v]) <= tol::accumulated * std::abs(mean_[v]) + grains_[v]) move[v] = 0;
  }
  return move;
}

Gain RegretEvaluator::gain(const KktSystem& system, std::span<const double> columns) const {
  const std::vector<double> move = move_to(system, columns);
  // A deviation may go far out at no cost, as by importing to export again. That must not excuse its gain.
  const auto reach = [&](int v) {
    return std::max(std::abs(mean_[v]), std::min(std::abs(mean_[v] + move[v]), 1e3 * typical_size));
  };
  Gain gain;
  for (int v = 0; v < length(move); ++v) {
    if (move[v] == 0) continue;
    gain.amount -= cost_[v] * move[v];
    const bool sums_products = !lifted_.empty() && v + 1 == length(move);
    gain.stake += gross_cost_[v] * (sums_products ? std::abs(move[v]) : reach(v));
  }
  for (const auto& [first, second, coefficient] : lifted_) {
    if (move[first] != 0 || move[second] != 0)
      gain.stake +=
          gross_cost_.back() * std::abs(coefficient) * factor_size(mean_[first]) * factor_size(mean_[second]);
  }
  return gain;
}

Gain RegretEvaluator::gain(const KktSystem& system, const Response& response) const {
  if (response.solutions.empty()) return {};
  if (!response.solutions.back().ray.empty()) return {infinity, 1};
  const Gain best = gain(system, response.solutions.back().point);
  return best.amount > 0 ? best : Gain();
}

}  // namespace nasp
