#include "core/check/certificate.hpp"

#include <fmt/format.h>

#include "core/check/feasibility.hpp"
#include "core/check/ledger.hpp"
#include "core/check/regret.hpp"
#include "core/check/system.hpp"

namespace nasp {
namespace {

/// Keeps the first fault, which is the one reported.
void fail(Certificate& certificate, const std::string& fault) {
  if (certificate.passed) certificate.method = fault;
  certificate.passed = certificate.independent = false;
}

/// Whether the checker has confirmed that no strategy costs less than the cutoff, or than the best solution.
bool is_confirmed(const Player& player, const Query& query, const Response& response, const Prover& prover) {
  const auto is_near = [](double a, double b) {
    return std::abs(a - b) <= tol::accumulated * (std::abs(a) + std::abs(b));
  };
  Sum claim{query.cutoff, std::isinf(query.cutoff) ? 0 : std::abs(query.cutoff)};
  if (!response.solutions.empty()) claim = dot(query.cost, response.solutions.back().point);
  const Problem& problem = prover.searched(query.player);
  return std::equal(query.cost.begin(), query.cost.end(), response.cost.begin(), response.cost.end(),
                    is_near) &&
         check::proved_least(response.ledger, problem, response.cost) >=
             claim.value - check::allowance(claim, max_norm(query.cost)) &&
         check::has_all_strategies(player, prover.systems[query.player], problem, prover.advise);
}

/// Asks for best responses that the checker follows, and notes in the certificate whether it confirms them.
std::vector<Response> ask(std::vector<Query>& queries, const Prover& prover, Certificate& certificate) {
  for (Query& query : queries) query.checked_above = -infinity;
  std::vector<Response> responses = prover.respond(queries);
  certificate.independent = true;
  for (std::size_t k = 0; k < queries.size() && certificate.independent; ++k) {
    const Player& player = prover.game.players[queries[k].player];
    if (!is_confirmed(player, queries[k], responses[k], prover))
      distrust(certificate, fmt::format("the search for the best response of '{}'", player.name));
  }
  return responses;
}

/// False if the optimality of an integer follower rests on a search that the checker has not confirmed.
bool check_support(const Player& player, const Strategy& strategy, const Prover& prover,
                   Certificate& certificate) {
  bool is_proved = true;
  double total = 0;
  for (const SupportPoint& point : strategy) {
    total += point.probability > 0 ? point.probability : infinity;
    const double broken = constraint_error(player, point.values);
    if (!player.lifted.empty() && point.values.back() != lifted_value(player.lifted, point.values))
      fail(certificate,
           fmt::format("a support point of '{}' misstates the value of its products", player.name));
    certificate.constraint_error = std::max(certificate.constraint_error, broken);
    if (broken > tol::feasibility) {
      fail(certificate,
           fmt::format("a support point of '{}' breaks a constraint by {:.3g}", player.name, broken));
      continue;
    }
    const check::ReplyError replies = check::reply_error(player, point.values, prover.minimize);
    is_proved = is_proved && replies.is_proved;
    const double suboptimal =
        std::max(follower_error(player, point.values, tol::feasibility, prover.advise), replies.share);
    certificate.follower_error = std::max(certificate.follower_error, suboptimal);
    if (!(suboptimal <= tol::feasibility)) {
      fail(certificate, fmt::format("a follower of '{}' is not optimal at a support point, by {:.3g}",
                                    player.name, suboptimal));
    }
  }
  if (!(std::abs(total - 1) <= tol::row)) {
    fail(certificate, fmt::format("the probabilities of '{}' are not positive with a sum of 1", player.name));
  }
  return is_proved;
}

Certificate certify_imbalance(const Game& game, const Proof& proof, const Prover& prover) {
  Certificate certificate{
      true, "best responses show that the weighted excess supply is negative for all strategies"};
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
  for (int i = 0; i < length(queries); ++i) queries[i] = {i, column_costs(prover.systems[i], costs.means[i])};
  const std::vector<Response> responses = ask(queries, prover, certificate);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    if (responses[i].solutions.empty()) return certificate;
    const Solution& best = responses[i].solutions.back();
    const Sum cost = dot(queries[i].cost, best.point);
    most = {best.ray.empty() ? most.value - cost.value : infinity, most.size + cost.size};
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

Certificate certify_equilibrium(const Game& game, const Play& play, double tolerance, const Prover& prover,
                                std::vector<double>& regrets) {
  Certificate certificate{true,
                          "support points feasible, followers optimal, markets clear, no better response"};
  certificate.tolerance = tolerance;
  regrets.assign(game.players.size(), infinity);
  const Player* unproved = nullptr;
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    if (!check_support(game.players[i], play.strategies[i], prover, certificate)) unproved = &game.players[i];
  }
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
    queries.push_back(evaluators[i].query(i, prover.systems[i], resolution_for(tolerance)));
  }
  const std::vector<Response> responses = ask(queries, prover, certificate);
  if (unproved != nullptr)
    distrust(certificate, fmt::format("the search for the best reply of a follower of '{}'", unproved->name));
  for (int i = 0; i < length(game.players); ++i) {
    const Gain gain = evaluators[i].gain(prover.systems[i], responses[i]);
    regrets[i] = gain.amount;
    const double relative = gain.relative(expected_cost(game, i, profile));
    certificate.regret = std::max(certificate.regret, relative);
    if (!(relative <= tolerance))
      fail(certificate, fmt::format("'{}' can gain {:.6g} by deviating", game.players[i].name, regrets[i]));
  }
  return certificate;
}

std::optional<Certificate> certify_proof(const Game& game, const Proof& proof, const Prover& prover) {
  if (proof.kind == ProofKind::imbalance) return certify_imbalance(game, proof, prover);
  if (proof.kind != ProofKind::infeasible_player) return std::nullopt;
  if (proof.player < 0 || proof.player >= length(game.players))
    return Certificate{false, "the proof names no player"};
  std::vector<Query> any{{proof.player, std::vector<double>(prover.systems[proof.player].primal)}};
  Certificate certificate{true, "a complete search finds no strategy of the player"};
  if (!ask(any, prover, certificate).front().solutions.empty())
    fail(certificate, fmt::format("'{}' does have a strategy", game.players[proof.player].name));
  return certificate;
}

void distrust(Certificate& certificate, const std::string& step) {
  if (certificate.independent)
    certificate.method += "; the checker could not confirm " + step + ", which is trusted";
  certificate.independent = false;
}

}  // namespace nasp
