#include "core/certify/strategies.hpp"

#include "core/base/error.hpp"
#include "core/certify/feasibility.hpp"

namespace nasp {
namespace {

/// Well below the certificate's tolerance.
constexpr double exact = 1e-11;

/// The variables for given columns. Each pool is split as it is in the mean.
std::vector<double> spread(const KktSystem& system, std::span<const double> columns,
                           std::span<const double> mean) {
  std::vector<double> totals(system.primal);
  for (std::size_t v = 0; v < mean.size(); ++v) totals[system.column_of[v]] += mean[v];
  std::vector<double> values(mean.size());
  std::vector<bool> placed(system.primal);
  for (std::size_t v = 0; v < mean.size(); ++v) {
    const int column = system.column_of[v];
    const double part = totals[column] != 0 ? mean[v] / totals[column] : static_cast<double>(!placed[column]);
    values[v] = part * columns[column];
    placed[column] = true;
  }
  return values;
}

/// Replaces `host` by the average of it and a weighted point or a ray, if that is a pure strategy.
bool absorb(const Player& player, double weight, std::span<const double> amount, SupportPoint& host) {
  SupportPoint merged{host.probability + weight, std::vector<double>(amount.size())};
  add_scaled(merged.values, host.probability / merged.probability, host.values);
  add_scaled(merged.values, 1 / merged.probability, amount);
  if (!is_strategy(player, merged.values, exact)) return false;
  host = std::move(merged);
  return true;
}

/// Moves values that are within rounding error of a bound, or of 0, onto it.
void tidy(const Player& player, std::vector<double>& values) {
  std::vector<double> tidied = values;
  for (std::size_t v = 0; v < values.size(); ++v) {
    const Interval bounds = player.variables[v].bounds;
    for (const double target : {0.0, bounds.lower, bounds.upper}) {
      if (std::abs(values[v] - target) <= 1e-12 * (1 + std::abs(values[v]))) tidied[v] = target;
    }
  }
  // Behind a large coefficient, even so small a value can matter.
  if (tidied != values &&
      constraint_error(player, tidied) <= std::max(exact, constraint_error(player, values))) {
    values = std::move(tidied);
  }
}

Strategy realize_player(const Player& player, const KktSystem& system, std::vector<Share> shares,
                        std::span<const double> mean, bool careful, bool& limit) {
  std::stable_sort(shares.begin(), shares.end(),
                   [](const Share& a, const Share& b) { return a.weight > b.weight; });
  Strategy support;
  for (const Share& share : shares) {
    const std::vector<double> amount = spread(system, share.amount, mean);
    const auto absorbs = [&](SupportPoint& host) { return absorb(player, share.weight, amount, host); };
    if (std::any_of(support.begin(), support.end(), absorbs)) continue;
    SupportPoint point{share.weight, std::vector<double>(amount.size())};
    if (share.weight == 0) {
      if (support.empty()) throw NumericalError("a strategy has a ray but no point");
      if (share.polyhedron.empty()) {
        // A ray of every polyhedron fits any point; this one was refused for the point's own rounding error.
        add_scaled(support.front().values, 1 / support.front().probability, amount);
        continue;
      }
      point.values = spread(system, point_of(system.problem, share.polyhedron, {nullptr, careful}), mean);
      point.probability = (careful ? 1e-13 : 1e-9) / (1 + max_norm(point.values) + max_norm(mean));
      limit = true;
    }
    add_scaled(point.values, 1 / point.probability, amount);
    support.push_back(std::move(point));
  }
  double total = 0;
  for (const SupportPoint& point : support) total += point.probability;
  for (SupportPoint& point : support) {
    point.probability /= total;
    tidy(player, point.values);
  }
  return support;
}

}  // namespace

Profile Play::profile() const {
  Profile profile{{}, prices};
  for (const Strategy& strategy : strategies) {
    std::vector<double>& mean =
        profile.means.emplace_back(strategy.empty() ? 0 : strategy.front().values.size());
    for (const SupportPoint& point : strategy) add_scaled(mean, point.probability, point.values);
  }
  return profile;
}

Play realize(const Game& game, const std::vector<KktSystem>& systems, const Mixture& mixture, bool careful) {
  Play play{{}, mixture.profile.prices, false};
  // Along a ray, even a price that is only rounding noise would be an endless gain.
  for (double& price : play.prices) price = std::abs(price) < exact ? 0 : price;
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    play.strategies.push_back(realize_player(game.players[i], systems[i], mixture.shares[i],
                                             mixture.profile.means[i], careful, play.limit));
  }
  return play;
}

}  // namespace nasp
