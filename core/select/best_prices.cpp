#include "core/base/error.hpp"
#include "core/certify/strategies.hpp"
#include "core/check/regret.hpp"
#include "core/lp/simplex.hpp"
#include "core/select/refinement.hpp"

namespace nasp {
namespace {

/// The player with its price terms alone. Far along a ray of prices, only they matter.
Player price_terms(const Player& player) {
  Player terms;
  terms.cost.resize(player.cost.size());
  terms.interactions = player.interactions;
  return terms;
}

/// Adds the row that a move away from the equilibrium must not pay. The columns are changes in the prices, so
/// 0 is always feasible. False if the move is nothing but rounding error, or is there already.
bool forbid(const Player& player, const Profile& equilibrium, const std::vector<double>& move,
            Polyhedron& changes) {
  std::map<int, Sum> sums;
  for (const Interaction& term : player.interactions)
    sums[term.other.index].add(term.coefficient * move[term.own]);
  std::vector<Term> row;
  for (const auto& [market, sum] : sums) {
    if (sum.beyond(tol::solved) != 0) row.push_back({market, sum.value});
  }
  const double norm = largest_coefficient(row);
  if (norm == 0) return false;
  for (Term& term : row) term.coefficient /= norm;
  const Sum loss = dot(unit_costs(player, equilibrium), move);
  const Interval range = at_least(loss.value > tol::accumulated * loss.size ? -loss.value / norm : 0);
  for (int r = 0; r < length(changes.rows); ++r) {
    const auto known = changes.row(r);
    if (changes.rows[r].lower >= range.lower &&
        std::equal(row.begin(), row.end(), known.begin(), known.end()))
      return false;
  }
  changes.add_row(row, range);
  return true;
}

/// A quadratic player gains from the first step of a deviation at prices where the whole one does not pay
/// yet. So this forbids that step from each support point, where it leads through strategies.
void forbid_first_steps(const Player& player, const Strategy& support, const Profile& equilibrium,
                        std::span<const double> target, Polyhedron& changes) {
  for (const SupportPoint& point : support) {
    std::vector<double> move(target.begin(), target.end());
    // As a coefficient of the row, noise would put a false end to a ray of prices, very far out.
    for (int v = 0; v < length(move); ++v)
      move[v] = Sum{move[v] - point.values[v], std::abs(move[v])}.beyond(tol::solved);
    const auto is_open = [&](double share) {
      std::vector<double> between = point.values;
      add_scaled(between, share, move);
      return is_strategy(player, between, tol::cancellation);
    };
    move.back() = slope_of(player.lifted, point.values, move).value;
    if (is_open(0.5) && is_open(1.0 / 64)) forbid(player, equilibrium, move, changes);
  }
}

/// Adds a row for each player that gains from its evaluator. False if none does.
bool forbid_deviations(Run& run, const Profile& equilibrium, const Play& play,
                       const std::vector<RegretEvaluator>& evaluators, Polyhedron& changes) {
  std::vector<Query> queries;
  for (int i = 0; i < run.players(); ++i) {
    if (max_norm(evaluators[i].cost()) > 0)
      queries.push_back(
          evaluators[i].query(i, run.oracle.systems()[i], resolution_for(run.options.tolerance)));
  }
  const std::vector<Response> responses = run.oracle.respond(queries);
  bool added = false;
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const int i = queries[k].player;
    const KktSystem& system = run.oracle.systems()[i];
    const Gain gain = evaluators[i].gain(system, responses[k]);
    if (gain.amount <= tol::solved * gain.stake) continue;
    const Solution& best = responses[k].solutions.back();
    const std::vector<double> move = best.ray.empty()
                                         ? evaluators[i].move_to(system, best.point)
                                         : variable_values(system, best.ray, evaluators[i].cost());
    added = forbid(run.game.players[i], equilibrium, move, changes) || added;
    if (system.products.empty() || !best.ray.empty()) continue;
    forbid_first_steps(run.game.players[i], play.strategies[i], equilibrium,
                       variable_values(system, best.point, evaluators[i].cost()), changes);
  }
  return added;
}

}  // namespace

std::vector<double> best_prices(Run& run, const Mixture& mixture, std::span<const double> cost) {
  const Profile& equilibrium = mixture.profile;
  const Play play = realize(run.game, run.oracle.systems(), mixture, run.plan.careful);
  Polyhedron changes;
  for (std::size_t m = 0; m < cost.size(); ++m) {
    const Market& market = run.game.markets[m];
    const bool oversupplied = evaluate(market.excess, equilibrium).share() > tol::row;
    changes.add_column(market.equality ? unrestricted
                       : oversupplied  ? exactly(0)
                                       : at_least(-equilibrium.prices[m]));
  }
  Profile trial = equilibrium;
  for (Basis basis;;) {
    const Polyhedron matrix = changes;
    Simplex lp(matrix, cost, run.oracle.precision());
    lp.set_basis(basis);
    const LpStatus status = lp.solve();
    if (status == LpStatus::infeasible) throw NumericalError("the equilibrium prices are no longer feasible");
    basis = lp.basis();
    for (std::size_t m = 0; m < cost.size(); ++m) {
      const double price = equilibrium.prices[m];
      trial.prices[m] = status == LpStatus::unbounded
                            ? lp.ray()[m]
                            : Sum{price + lp.values()[m], std::abs(price)}.beyond(tol::solved);
    }
    std::vector<RegretEvaluator> evaluators;
    for (int i = 0; i < run.players(); ++i) {
      const Player& player = run.game.players[i];
      evaluators.push_back(status == LpStatus::unbounded
                               ? RegretEvaluator(price_terms(player), trial, trial.means[i])
                               : RegretEvaluator(player, trial, trial.means[i]));
    }
    if (forbid_deviations(run, equilibrium, play, evaluators, changes)) continue;
    if (status == LpStatus::unbounded) refuse_unbounded_criterion();
    return trial.prices;
  }
}

}  // namespace nasp
