#include "core/restricted/averaging.hpp"

#include "core/certify/strategies.hpp"

namespace nasp {
namespace {

void average(const Player& player, const KktSystem& system, const check::Blocks& blocks,
             std::span<Share> shares) {
  double weight = 0;
  std::vector<double> mean(system.primal);
  for (const Share& share : shares) {
    weight += share.weight;
    add_scaled(mean, 1, share.amount);
  }
  for (double& value : mean) value /= weight;
  // Totals follow from the blocks, so each point is tried with its own.
  const auto set_part = [&](const check::Part& part, Share& share) {
    for (int j = 0; j < part.primal; ++j) {
      if (j != part.problem.quadratic.column)
        share.amount[part.columns[j]] = share.weight * mean[part.columns[j]];
    }
    for (const auto& [row, total] : blocks.split().spans) {
      if (total.index < 0) continue;
      const Polyhedron& lp = system.problem.relaxation;
      share.amount[total.index] = 0;
      share.amount[total.index] =
          (share.weight * lp.rows[row].lower - dot(lp.row(row), share.amount).value) / total.coefficient;
    }
  };
  const auto point_of = [&](const Share& share) {
    std::vector<double> point(system.primal);
    add_scaled(point, 1 / share.weight, share.amount);
    return point;
  };
  for (const check::Part& part : blocks.parts()) {
    Share trial = shares.front();
    set_part(part, trial);
    // Without concave squares, the average costs no more.
    if (!part.problem.quadratic.concave.empty() ||
        !is_strategy(player, variable_values(system, point_of(trial), player.cost), tol::solved))
      continue;
    for (Share& share : shares) set_part(part, share);
  }
  for (Share& share : player.lifted.empty() ? std::span<Share>() : shares)
    share.amount.back() = share.weight * lifted_value(system.products, point_of(share));
}

}  // namespace

Mixture averaged(const Run& run, Mixture mixture) {
  for (int i = 0; i < run.players(); ++i) {
    const Decomposition* split = run.oracle.decomposition(i);
    const int link = split == nullptr ? -1 : split->blocks.split().link;
    const auto link_of = [&](const Share& share) { return link < 0 ? 0 : share.amount[link] / share.weight; };
    for (std::span<Share> rest = mixture.shares[i]; split != nullptr && !rest.empty();) {
      const auto end = std::ranges::find_if(rest, [&](const Share& share) {
        return share.weight == 0 ||
               !(std::abs(link_of(share) - link_of(rest.front())) <= sliver_at(link_of(share)));
      });
      const auto count = static_cast<std::size_t>(std::max<std::ptrdiff_t>(1, end - rest.begin()));
      if (count > 1) average(run.game.players[i], run.oracle.systems()[i], split->blocks, rest.first(count));
      rest = rest.subspan(count);
    }
  }
  return mixture;
}

}  // namespace nasp
