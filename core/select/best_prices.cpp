#include "core/select/best_prices.hpp"

#include "core/base/error.hpp"
#include "core/select/refinement.hpp"

namespace nasp {
namespace {

/// What a change in the prices adds to the cost of each of the player's variables.
std::vector<double> cost_change(const Player& player, const std::vector<double>& change) {
  Player price_terms;
  price_terms.cost.resize(player.cost.size());
  price_terms.interactions = player.interactions;
  return unit_costs(price_terms, {{}, change});
}

/// Adds the row that a move away from the equilibrium must not pay. The columns are changes in the prices, so
/// 0 is always feasible. False if the move is nothing but rounding error, or is there already.
bool forbid(const Player& player, const Profile& equilibrium, const std::vector<double>& move,
            Polyhedron& changes) {
  std::vector<Term> row;
  for (const Interaction& term : player.interactions)
    row.push_back({term.other.index, term.coefficient * move[term.own]});
  combine(row);
  double norm = 0;
  for (const Term& term : row) norm = std::max(norm, std::abs(term.coefficient));
  if (norm == 0) return false;
  for (Term& term : row) term.coefficient /= norm;
  const Sum loss = dot(unit_costs(player, equilibrium), move);
  const Interval range = at_least(loss.value > 1e-13 * loss.size ? -loss.value / norm : 0);
  for (int r = 0; r < length(changes.rows); ++r) {
    const auto known = changes.row(r);
    if (changes.rows[r].lower >= range.lower &&
        std::equal(row.begin(), row.end(), known.begin(), known.end()))
      return false;
  }
  changes.add_row(row, range);
  return true;
}

/// Adds a row for each player that gains at these variable costs. False if none does.
bool forbid_deviations(Run& run, const Profile& equilibrium, const std::vector<std::vector<double>>& costs,
                       Polyhedron& changes) {
  std::vector<Query> queries;
  for (int i = 0; i < run.players(); ++i) {
    const Sum value = dot(costs[i], equilibrium.means[i]);
    const double noise = 1e-11 * value.size + 1e-10 * std::min(max_norm(costs[i]), 100.0);
    if (max_norm(costs[i]) > 0)
      queries.push_back({i, column_costs(run.oracle.systems()[i], costs[i]), value.value - noise});
  }
  const std::vector<Response> responses = run.oracle.respond(queries);
  bool added = false;
  for (std::size_t k = 0; k < queries.size(); ++k) {
    if (responses[k].solutions.empty()) continue;
    const int i = queries[k].player;
    const Solution& best = responses[k].solutions.back();
    std::vector<double> move =
        variable_values(run.oracle.systems()[i], best.ray.empty() ? best.point : best.ray, costs[i]);
    for (std::size_t v = 0; v < move.size() && best.ray.empty(); ++v) {
      const double mean = equilibrium.means[i][v];
      move[v] = std::abs(move[v] - mean) <= 1e-11 * (1 + std::abs(mean)) ? 0 : move[v] - mean;
    }
    added = forbid(run.game.players[i], equilibrium, move, changes) || added;
  }
  return added;
}

}  // namespace

std::vector<double> best_prices(Run& run, const Profile& equilibrium, std::span<const double> cost) {
  Polyhedron changes;
  for (std::size_t m = 0; m < cost.size(); ++m) {
    const Market& market = run.game.markets[m];
    const bool oversupplied = evaluate(market.excess, equilibrium).relative() > 1e-9;
    changes.add_column(market.equality ? unrestricted
                       : oversupplied  ? exactly(0)
                                       : at_least(-equilibrium.prices[m]));
  }
  Profile trial = equilibrium;
  for (Basis basis;;) {
    const Polyhedron matrix = changes;
    Simplex lp(matrix, cost, run.oracle.context());
    lp.set_basis(basis);
    const LpStatus status = lp.solve();
    if (status == LpStatus::infeasible) throw NumericalError("the equilibrium prices are no longer feasible");
    basis = lp.basis();
    trial.prices = equilibrium.prices;
    add_scaled(trial.prices, 1, lp.values());
    // Far along a ray of prices, only the change in the costs matters.
    std::vector<std::vector<double>> costs;
    for (const Player& player : run.game.players) {
      costs.push_back(status == LpStatus::unbounded ? cost_change(player, lp.ray())
                                                    : unit_costs(player, trial));
    }
    if (forbid_deviations(run, equilibrium, costs, changes)) continue;
    if (status == LpStatus::unbounded) refuse_unbounded_criterion();
    return trial.prices;
  }
}

}  // namespace nasp
