#include "core/restricted/lcp.hpp"

#include "core/base/stop.hpp"
#include "core/prepare/units.hpp"
#include "core/restricted/clearing.hpp"
#include "core/restricted/polymatrix.hpp"

namespace nasp {

GameLcp::GameLcp(const Game& game, const std::vector<Block>& blocks, double least_weight)
    : game_(game), blocks_(blocks) {
  Polyhedron& lp = problem_.relaxation;
  for (const Block& block : blocks) {
    const int first = add_columns(block, lp);
    placements_.push_back({first, add_rows(block, first, lp)});
  }
  for (const Market& market : game.markets)
    prices_.push_back(lp.add_column(market.equality ? unrestricted : nonnegative));
  for (const Player& player : game.players) {
    scales_.push_back(power_of_two(cost_scale(player)));
    values_.push_back(lp.add_column(unrestricted));
    means_.emplace_back(player.variables.size(), -1);
    costs_.emplace_back(player.variables.size(), -1);
  }
  add_couplings();
  add_mixing();
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    if (least_weight > 0) require_weight(blocks[b], placements_[b], least_weight, problem_);
    add_optimality(blocks[b], placements_[b]);
    Stop::note_work(100 * blocks[b].columns.size());
  }
}

/// Adds the means that others see and the costs that depend on them, and clears the markets.
void GameLcp::add_couplings() {
  Polyhedron& lp = problem_.relaxation;
  const auto expose = [&](Symbol symbol) {
    int& column = symbol.is_price() ? prices_[symbol.index] : means_[symbol.owner][symbol.index];
    if (column < 0) column = lp.add_column(unrestricted);
    return column;
  };
  for (std::size_t i = 0; i < game_.players.size(); ++i) {
    std::vector<std::vector<Term>> rows(costs_[i].size());
    for (const Interaction& term : game_.players[i].interactions) {
      rows[term.own].push_back({expose(term.other), term.coefficient / scales_[i]});
    }
    for (std::size_t v = 0; v < rows.size(); ++v) {
      if (rows[v].empty()) continue;
      costs_[i][v] = lp.add_column(unrestricted);
      rows[v].push_back({costs_[i][v], -1});
      lp.add_row(rows[v], exactly(0));
    }
  }
  for (std::size_t m = 0; m < prices_.size(); ++m) {
    Constraint excess{{}, 0, game_.markets[m].equality};
    const double unit = market_unit(game_.markets[m]);
    for (const auto& [symbol, coefficient] : game_.markets[m].excess) {
      if (symbol.is_one()) excess.constant += coefficient / unit;
      if (!symbol.is_one()) excess.terms.push_back({expose(symbol), coefficient / unit});
    }
    const int row = lp.add_row(excess.terms, excess.range());
    if (!excess.equality) problem_.pairs.push_back({Slack::of_column(prices_[m]), Slack::of_row(row)});
  }
}

/// Each player's weights add up to 1, and its blocks to its means.
void GameLcp::add_mixing() {
  Polyhedron& lp = problem_.relaxation;
  std::vector<std::vector<Term>> weights(game_.players.size());
  std::vector<std::vector<Term>> sums(lp.columns.size());  // by the column of the mean
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    int at = placements_[b].first_column;
    for (const BlockColumn& column : blocks_[b].columns) {
      if (column.weight != 0) weights[blocks_[b].player].push_back({at, column.weight});
      for (const Term& term : column.image) {
        if (const int mean = means_[blocks_[b].player][term.index]; mean >= 0)
          sums[mean].push_back({at, term.coefficient});
      }
      ++at;
    }
  }
  for (std::size_t i = 0; i < weights.size(); ++i) {
    lp.add_row(weights[i], exactly(1));
    for (const int mean : means_[i]) {
      if (mean < 0) continue;
      sums[mean].push_back({mean, -1});
      lp.add_row(sums[mean], exactly(0));
    }
  }
}

/// Each column's reduced cost, image . costs - weight * value - multipliers . rows, is complementary to it.
void GameLcp::add_optimality(const Block& block, Placement place) {
  Polyhedron& lp = problem_.relaxation;
  const int i = block.player;
  std::vector<Constraint> reduced;
  for (const BlockColumn& column : block.columns) {
    Constraint& row = reduced.emplace_back();
    row.constant = dot(column.image, game_.players[i].cost).beyond(tol::data) / scales_[i];
    row.equality = column.free;
    for (const Term& term : column.image) {
      if (costs_[i][term.index] >= 0) row.terms.push_back({costs_[i][term.index], term.coefficient});
    }
    if (column.weight != 0) row.terms.push_back({values_[i], -column.weight});
  }
  for (int r = 0; r < length(block.rows); ++r) {
    const Constraint& row = block.rows[r];
    const int multiplier = lp.add_column(row.equality ? unrestricted : nonnegative);
    for (const Term& term : row.terms) reduced[term.index].terms.push_back({multiplier, -term.coefficient});
    if (!row.equality)
      problem_.pairs.push_back({Slack::of_row(place.first_row + r), Slack::of_column(multiplier)});
  }
  for (int c = 0; c < length(reduced); ++c) {
    const int row = lp.add_row(reduced[c].terms, reduced[c].range());
    if (!reduced[c].equality)
      problem_.pairs.push_back({Slack::of_column(place.first_column + c), Slack::of_row(row)});
  }
}

void GameLcp::bound_costs() {
  const auto payoffs = payoffs_of(game_, blocks_);
  if (!payoffs || !payoffs->is_polymatrix) return;
  // Each bilinear term is bounded by letting one of its two players do its worst. The blocks' columns come
  // first in the LP, so their numbers are those of the payoffs.
  const int players = length(game_.players);
  const int size = payoffs->size();
  for (int i = 0; i < players; ++i) {
    std::vector<double> by_own(size);
    std::vector<double> by_others(size, infinity);
    for (int a = 0; a < size; ++a) {
      if (payoffs->owners[a] != i) continue;
      std::vector<double> least(players, infinity);
      for (int b = 0; b < size; ++b) {
        least[payoffs->owners[b]] = std::min(least[payoffs->owners[b]], payoffs->against(a, b));
        by_others[b] = std::min(by_others[b], payoffs->against(a, b));
      }
      Sum own;
      own.add(payoffs->alone[a]);
      for (const double value : least) own.add(value);
      by_own[a] = own.beyond(tol::data);
    }
    for (int a = 0; a < size; ++a) {
      if (payoffs->owners[a] == i) by_others[a] = payoffs->alone[a];
    }
    for (const auto& bound : {by_own, by_others}) {
      std::vector<Term> terms = sparse(bound);
      for (Term& term : terms) term.coefficient /= scales_[i];
      terms.push_back({values_[i], -1});
      problem_.relaxation.add_row(terms, at_most(0));
    }
  }
}

std::vector<double> GameLcp::cost(const Criterion& criterion) const {
  std::vector<double> cost(problem_.relaxation.columns.size());
  price_blocks(blocks_, criterion.function.means, cost);
  for (std::size_t m = 0; m < prices_.size(); ++m) cost[prices_[m]] = criterion.function.prices[m];
  // At a solution, a player's own cost equals its dual objective.
  for (std::size_t i = 0; i < values_.size() && criterion.welfare; ++i) cost[values_[i]] = scales_[i];
  return cost;
}

std::vector<double> GameLcp::duality_gap(const Coupling& coupling) const {
  const Profile idle = zero_profile(game_);
  Criterion primal{{weighted_costs(game_, coupling), idle.prices}, false};
  for (std::size_t m = 0; m < prices_.size(); ++m) {
    primal.function.prices[m] = coupling.units[m] * evaluate(game_.markets[m].excess, idle).value;
  }
  std::vector<double> gap = cost(primal);
  for (std::size_t i = 0; i < values_.size(); ++i) gap[values_[i]] = -coupling.weights[i] * scales_[i];
  return gap;
}

Mixture GameLcp::mixture(std::span<const double> columns) const {
  Mixture mixture = mixture_of(game_, blocks_, columns);
  for (std::size_t m = 0; m < prices_.size(); ++m) mixture.profile.prices[m] = columns[prices_[m]];
  return mixture;
}

}  // namespace nasp
