#include "core/certify/certificate.hpp"

#include <fmt/core.h>

#include "core/certify/feasibility.hpp"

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
    if (broken > feasibility_tolerance) {
      fail(certificate,
           fmt::format("a support point of '{}' breaks a constraint by {:.3g}", player.name, broken));
      continue;
    }
    const double suboptimal = follower_error(player, point.values, feasibility_tolerance);
    certificate.follower_error = std::max(certificate.follower_error, suboptimal);
    if (!(suboptimal <= feasibility_tolerance)) {
      fail(certificate, fmt::format("a follower of '{}' is not optimal at a support point, by {:.3g}",
                                    player.name, suboptimal));
    }
  }
  if (!(std::abs(total - 1) <= 1e-9)) {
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
  for (const Response& response : oracle.respond(queries)) most.add(-response.least);
  if (!(most.value < -1e-10 * (1 + most.size)))
    fail(certificate, "the proof's weights do not rule out that the markets clear");
  return certificate;
}

}  // namespace

Profile imbalance_costs(const Game& game, std::span<const double> weights) {
  Linear weighted;
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    for (const SymbolTerm& term : game.markets[m].excess)
      weighted.push_back({term.symbol, -weights[m] * term.coefficient});
  }
  return coefficients(game, weighted);
}

double clearing_error(const Market& market, double price, const Profile& profile) {
  const double excess = evaluate(market.excess, profile).relative();
  if (!std::isfinite(price) || std::isnan(excess)) return infinity;
  return std::abs(market.equality ? excess : std::min(excess, price));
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
    if (error > feasibility_tolerance)
      fail(certificate, fmt::format("market '{}' does not clear", game.markets[m].name));
  }
  if (!certificate.passed) return certificate;

  std::vector<Query> queries;
  std::vector<double> values;
  for (int i = 0; i < length(game.players); ++i) {
    const Sum value = dot(unit_costs(game.players[i], profile), profile.means[i]);
    values.push_back(value.value);
    // Gains within rounding error are not looked for, which spares the search all ties.
    const double unseen = std::min(
        1e-12 * (1 + value.size), 0.1 * tolerance * std::max(1.0, std::abs(expected_cost(game, i, profile))));
    queries.push_back(oracle.query(i, profile, value.value - unseen));
  }
  const std::vector<Response> responses = oracle.respond(queries);
  for (int i = 0; i < length(game.players); ++i) {
    regrets[i] = responses[i].solutions.empty() ? 0 : values[i] - responses[i].least;
    const double relative = regrets[i] / std::max(1.0, std::abs(expected_cost(game, i, profile)));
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
