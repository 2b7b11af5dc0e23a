#include "core/check/certificate.hpp"

#include <fmt/format.h>

#include "core/check/feasibility.hpp"
#include "core/check/regret.hpp"

namespace nasp {
namespace {

/// Keeps the first fault, which is the one reported.
void fail(Certificate& certificate, const std::string& fault) {
  if (certificate.passed) certificate.method = fault;
  certificate.passed = false;
}

void check_support(const Player& player, const Strategy& strategy, Certificate& certificate) {
  double total = 0;
  for (const SupportPoint& point : strategy) {
    total += point.probability > 0 ? point.probability : infinity;
    const double broken = constraint_error(player, point.values);
    certificate.constraint_error = std::max(certificate.constraint_error, broken);
    if (broken > tol::feasibility) {
      fail(certificate,
           fmt::format("a support point of '{}' breaks a constraint by {:.3g}", player.name, broken));
      continue;
    }
    const double suboptimal = follower_error(player, point.values, tol::feasibility);
    certificate.follower_error = std::max(certificate.follower_error, suboptimal);
    if (!(suboptimal <= tol::feasibility)) {
      fail(certificate, fmt::format("a follower of '{}' is not optimal at a support point, by {:.3g}",
                                    player.name, suboptimal));
    }
  }
  if (!(std::abs(total - 1) <= tol::row)) {
    fail(certificate, fmt::format("the probabilities of '{}' are not positive with a sum of 1", player.name));
  }
}

Certificate certify_imbalance(const Game& game, const Proof& proof, Oracle& oracle) {
  Certificate certificate{
      true, "fresh best responses show that the weighted excess supply is negative for all strategies"};
  if (proof.weights.size() != game.markets.size()) return {false, "the proof needs one weight a market"};
  const Profile idle = zero_profile(game);
  Sum most;
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    const double weight = proof.weights[m];
    if (!(std::abs(weight) <= 2) || (weight < 0 && !game.markets[m].equality))
      return {false, "a weight of the proof is out of range"};
    most.add(weight * evaluate(game.markets[m].excess, idle).value);
  }
  const Profile costs = imbalance_costs(game, proof.weights);
  std::vector<Query> queries(game.players.size());
  for (int i = 0; i < length(queries); ++i)
    queries[i] = {i, column_costs(oracle.systems()[i], costs.means[i])};
  const std::vector<Response> responses = oracle.respond(queries);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    if (responses[i].solutions.empty()) return certificate;
    most.value -= responses[i].least;
    most.size += dot(queries[i].cost, responses[i].solutions.back().point).size;
  }
  if (!(most.beyond(tol::data) < 0))
    fail(certificate, "the proof's weights do not rule out that the markets clear");
  return certificate;
}

}  // namespace

Profile imbalance_costs(const Game& game, std::span<const double> weights) {
  Profile costs = zero_profile(game);
  Profile sizes = costs;
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    for (const auto& [symbol, coefficient] : game.markets[m].excess) {
      if (symbol.is_one()) continue;
      double& cost = costs.means[symbol.owner][symbol.index];
      const double size = sizes.means[symbol.owner][symbol.index] += std::abs(weights[m] * coefficient);
      cost = Sum{cost - weights[m] * coefficient, size}.beyond(tol::solved);
    }
  }
  return costs;
}

double clearing_error(const Market& market, double price, const Profile& profile) {
  const double excess = evaluate(market.excess, profile).share();
  if (!std::isfinite(price) || std::isnan(excess) || (price < 0 && !market.equality)) return infinity;
  return market.equality || price > 0 ? std::abs(excess) : std::max(0.0, -excess);
}

Certificate certify_equilibrium(const Game& game, const Play& play, double tolerance, Oracle& oracle,
                                std::vector<double>& regrets) {
  Certificate certificate{true,
                          "support points feasible, followers optimal, markets clear, no better response"};
  certificate.tolerance = tolerance;
  regrets.assign(game.players.size(), infinity);
  for (std::size_t i = 0; i < game.players.size(); ++i)
    check_support(game.players[i], play.strategies[i], certificate);
  if (!certificate.passed) return certificate;
  const Profile profile = play.profile();
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    const double error = clearing_error(game.markets[m], play.prices[m], profile);
    certificate.market_error = std::max(certificate.market_error, error);
    if (error > tol::feasibility)
      fail(certificate, fmt::format("market '{}' does not clear", game.markets[m].name));
  }
  if (!certificate.passed) return certificate;

  std::vector<Query> queries;
  std::vector<RegretEvaluator> evaluators;
  for (int i = 0; i < length(game.players); ++i) {
    evaluators.emplace_back(game.players[i], profile, profile.means[i]);
    queries.push_back(evaluators[i].query(i, oracle.systems()[i], resolution_for(tolerance)));
  }
  const std::vector<Response> responses = oracle.respond(queries);
  for (int i = 0; i < length(game.players); ++i) {
    const Gain gain = evaluators[i].gain(oracle.systems()[i], responses[i]);
    regrets[i] = gain.amount;
    const double relative = gain.relative(expected_cost(game, i, profile));
    certificate.regret = std::max(certificate.regret, relative);
    if (!(relative <= tolerance))
      fail(certificate, fmt::format("'{}' can gain {:.6g} by deviating", game.players[i].name, regrets[i]));
  }
  return certificate;
}

std::optional<Certificate> certify_proof(const Game& game, const Proof& proof, Oracle& oracle) {
  if (proof.kind == ProofKind::imbalance) return certify_imbalance(game, proof, oracle);
  if (proof.kind != ProofKind::infeasible_player) return std::nullopt;
  if (proof.player < 0 || proof.player >= length(game.players))
    return Certificate{false, "the proof names no player"};
  const Query any{proof.player, std::vector<double>(oracle.systems()[proof.player].primal)};
  if (oracle.respond({any}).front().solutions.empty())
    return Certificate{true, "a fresh search finds no strategy of the player"};
  return Certificate{false, fmt::format("'{}' does have a strategy", game.players[proof.player].name)};
}

}  // namespace nasp
