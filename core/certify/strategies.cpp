#include "core/certify/strategies.hpp"

#include <utility>

#include "core/base/error.hpp"
#include "core/check/claims.hpp"
#include "core/check/follower_program.hpp"
#include "core/lp/hessian.hpp"
#include "core/prepare/units.hpp"
#include "core/search/searches.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {
namespace {

/// A working value this small may be noise.
constexpr double noise = tol::row * typical_size;

/// The variables for given columns. Each pool is split as it is in the mean.
std::vector<double> spread(const KktSystem& system, std::span<const double> columns,
                           std::span<const double> mean) {
  const std::vector<double> totals = column_values(system, mean);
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

/// Replaces `host` by the average of it and a weighted point or a ray, if that is a pure strategy
/// and costs no more.
bool absorb(const Player& player, double weight, std::span<const double> amount, SupportPoint& host) {
  SupportPoint merged{host.probability + weight, std::vector<double>(amount.size())};
  add_scaled(merged.values, host.probability / merged.probability, host.values);
  add_scaled(merged.values, 1 / merged.probability, amount);
  if (!player.lifted.empty()) {
    const double error =
        tol::accumulated * (size_of(player.lifted, merged.values) + std::abs(merged.values.back()));
    if (evaluate(player.lifted, merged.values).value > merged.values.back() + error) return false;
  }
  if (!is_strategy(player, merged.values, tol::solved)) return false;
  host = std::move(merged);
  return true;
}

std::vector<double> snapped(const Player& player, std::vector<double> values, double distance) {
  for (std::size_t v = 0; v < values.size(); ++v) {
    const Interval bounds = player.variables[v].bounds;
    const double value = values[v];
    double nearest = distance + tol::recomputed * std::abs(value);
    for (const double target : {0.0, bounds.lower, bounds.upper}) {
      if (!(std::abs(value - target) <= nearest)) continue;
      nearest = std::abs(value - target);
      values[v] = target;
    }
    if (const double step = player.variables[v].step;
        step != 0 && std::abs(std::remainder(value, step)) <= tol::feasibility * step)
      values[v] = step * std::round(value / step) + 0.0;
  }
  return values;
}

/// What a unit of each column adds to the slope of the products along a ray; empty if none does.
std::vector<double> slope_changes(const KktSystem& system, const Share& ray) {
  std::vector<double> changes;
  for (const Sum& change : Hessian(system.products, 1, system.primal).times(ray.amount))
    changes.push_back(change.beyond(tol::cancellation));
  return max_norm(changes) > 0 ? changes : std::vector<double>();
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
      const std::vector<double> changes = slope_changes(system, share);
      if (share.polyhedron.empty() && changes.empty()) {
        // A ray of every polyhedron fits any point; this one was refused for the point's own rounding error.
        add_scaled(support.front().values, 1 / support.front().probability, amount);
        continue;
      }
      const Precision precision = careful ? Precision::careful : Precision::normal;
      point.values =
          spread(system, optimal_face(system.problem, share.polyhedron, changes, precision).point, mean);
      point.probability =
          (careful ? 1e-4 : 1) * tol::tiny_probability / (1 + max_norm(point.values) + max_norm(mean));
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

check::Advice advise_by_simplex(const Polyhedron& lp, std::span<const double> cost) {
  Simplex solver(lp, cost, {});
  const LpStatus status = solver.solve();
  if (status != LpStatus::optimal)
    return {{}, status == LpStatus::infeasible ? solver.slopes().rows : std::vector<double>()};
  check::Advice advice{solver.values(), {}};
  for (int r = 0; r < length(lp.rows); ++r) advice.multipliers.push_back(solver.dual(r));
  return advice;
}

bool is_strategy(const Player& player, std::span<const double> x, double tolerance) {
  const auto minimize = [](const Searched& problem, std::span<const double> cost, double cutoff) {
    Search search = start_search(problem.lpcc, cutoff);
    search_reply(problem, cost, search, Goal().budget);
    return search;
  };
  return constraint_error(player, x) <= tolerance &&
         follower_error(player, x, tolerance, advise_by_simplex) <= tolerance &&
         check::reply_error(player, x, minimize).share <= tolerance;
}

void tidy(const Player& player, std::vector<double>& values) {
  for (const double distance : {tol::accumulated * typical_size, noise}) {
    std::vector<double> tidied = snapped(player, values, distance);
    if (tidied == values || (distance == noise && is_strategy(player, values, tol::row))) continue;
    if (is_strategy(player, tidied, tol::row)) values = std::move(tidied);
  }
  relift(player, values);
}

bool clear_noise(const Game& game, Play& play) {
  bool changed = false;
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    for (SupportPoint& point : play.strategies[i]) {
      const std::vector<double> before =
          std::exchange(point.values, snapped(game.players[i], point.values, noise));
      relift(game.players[i], point.values);
      changed = changed || before != point.values;
    }
  }
  for (double& price : play.prices) {
    if (std::abs(price) <= noise) changed = std::exchange(price, 0) != 0 || changed;
  }
  return changed;
}

Play realize(const Game& game, const std::vector<KktSystem>& systems, const Mixture& mixture, bool careful) {
  Play play{{}, mixture.profile.prices, false};

  for (std::size_t i = 0; i < game.players.size(); ++i) {
    play.strategies.push_back(realize_player(game.players[i], systems[i], mixture.shares[i],
                                             mixture.profile.means[i], careful, play.limit));
  }
  play.limit = play.limit || has_far_point(game, play);
  return play;
}

}  // namespace nasp
