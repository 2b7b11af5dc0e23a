#include "core/restricted/clearing.hpp"

#include "core/base/error.hpp"
#include "core/hull/settled.hpp"
#include "core/lp/simplex.hpp"
#include "core/prepare/units.hpp"

namespace nasp {
namespace {

/// An imbalance this small, relative to the volume of its market, is rounding error.
constexpr double negligible_imbalance = 2 * tol::data;

/// Like combine(), where a point's purchases and sales may cancel.
void combine_without_noise(std::vector<Term>& terms) {
  std::sort(terms.begin(), terms.end());
  std::size_t kept = 0;
  for (std::size_t next = 0; next < terms.size();) {
    const int index = terms[next].index;
    Sum sum;
    for (; next < terms.size() && terms[next].index == index; ++next) sum.add(terms[next].coefficient);
    if (sum.beyond(tol::data) != 0) terms[kept++] = {index, sum.value};
  }
  terms.resize(kept);
}

}  // namespace

ClearingProgram::ClearingProgram(const Game& game, const std::vector<KktSystem>& systems,
                                 const std::vector<Block>& blocks, const Recombination* recombination)
    : game_(game), systems_(systems), blocks_(blocks), recombination_(recombination) {
  Polyhedron& lp = problem_.relaxation;
  std::vector<Constraint> links(game.markets.size());
  for (std::size_t m = 0; m < links.size(); ++m) {
    links[m] = {
        {{lp.add_column(exactly(0)), 1}, {lp.add_column(exactly(0)), -1}}, 0, game.markets[m].equality};
  }
  // feeds[i][c] lists the linking rows that primal column c of player i enters. The members of a pool are
  // columns of their own, tied to its total by a row, so that a point serves for every split of the total.
  std::vector<std::vector<std::vector<Term>>> feeds;
  std::vector<int> convexity;
  for (const KktSystem& system : systems) {
    std::vector<int> pool_sizes(system.primal);
    for (const int column : system.column_of) ++pool_sizes[column];
    std::vector<int>& members = member_columns_.emplace_back(system.column_of.size(), -1);
    auto& feed = feeds.emplace_back(system.primal);
    for (std::size_t v = 0; v < members.size(); ++v) {
      const int column = system.column_of[v];
      if (pool_sizes[column] == 1) continue;
      if (feed[column].empty()) {
        feed[column].push_back({length(links), -1});
        links.push_back({{}, 0, true});
      }
      members[v] = lp.add_column(nonnegative);
      links[feed[column][0].index].terms.push_back({members[v], 1});
    }
    convexity.push_back(length(links));
    links.push_back({{}, -1, true});
  }
  for (int m = 0; m < length(game.markets); ++m) {
    const double unit = market_unit(game.markets[m]);
    for (const auto& [symbol, written] : game.markets[m].excess) {
      const double coefficient = written / unit;
      if (symbol.is_one()) {
        links[m].constant += coefficient;
      } else if (const int member = member_columns_[symbol.owner][symbol.index]; member >= 0) {
        links[m].terms.push_back({member, coefficient});
      } else {
        feeds[symbol.owner][systems[symbol.owner].column_of[symbol.index]].push_back({m, coefficient});
      }
    }
  }
  first_block_column_ = length(lp.columns);
  for (const Block& block : blocks) {
    int at = add_columns(block, lp);
    placements_.push_back({at, 0});
    for (const BlockColumn& column : block.columns) {
      links[convexity[block.player]].terms.push_back({at, column.weight});
      for (const Term& term : column.image) {
        for (const Term& feed : feeds[block.player][term.index]) {
          links[feed.index].terms.push_back({at, feed.coefficient * term.coefficient});
        }
      }
      ++at;
    }
  }
  for (Constraint& link : links) {
    combine_without_noise(link.terms);
    lp.add_row(link.terms, link.range());
  }
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    placements_[b].first_row = add_rows(blocks[b], placements_[b].first_column, lp);
  }
  if (recombination != nullptr) add_rows({0, {}, {}, recombination->rows()}, first_block_column_, lp);
}

void ClearingProgram::require_priced_markets_to_balance(std::span<const double> prices) {
  for (std::size_t m = 0; m < prices.size(); ++m) {
    Interval& excess = problem_.relaxation.rows[m];
    if (prices[m] > 0) excess.upper = excess.lower;
  }
}

std::vector<double> ClearingProgram::cost(const std::vector<std::vector<double>>& variable_costs) const {
  std::vector<double> cost(problem_.relaxation.columns.size());
  const Settled settled(blocks_, length(systems_));
  std::vector<std::vector<double>> primal_costs;
  for (int i = 0; i < length(systems_); ++i) {
    std::vector<double>& primal = primal_costs.emplace_back(systems_[i].primal);
    for (std::size_t v = 0; v < member_columns_[i].size(); ++v) {
      const int member = member_columns_[i][v];
      (member >= 0 ? cost[member] : primal[systems_[i].column_of[v]]) = variable_costs[i][v];
    }
    settled.clear(i, primal);
  }
  price_blocks(blocks_, primal_costs, std::span(cost).subspan(first_block_column_));
  return cost;
}

Mixture ClearingProgram::mixture(std::span<const double> columns) const {
  Mixture mixture = recombination_ == nullptr
                        ? mixture_of(game_, blocks_, columns.subspan(first_block_column_))
                        : recombination_->mixture(game_, blocks_, columns.subspan(first_block_column_));
  for (std::size_t i = 0; i < systems_.size(); ++i) {
    for (Share& share : mixture.shares[i]) share.amount.resize(systems_[i].primal);
    std::vector<double>& mean = mixture.profile.means[i];
    const std::vector<double> totals = mean;
    for (std::size_t v = 0; v < mean.size(); ++v) {
      const int member = member_columns_[i][v];
      mean[v] = member >= 0 ? columns[member] : totals[systems_[i].column_of[v]];
    }
  }
  return mixture;
}

std::vector<std::vector<double>> weighted_costs(const Game& game, const Coupling& coupling) {
  std::vector<std::vector<double>> costs;
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    add_scaled(costs.emplace_back(game.players[i].cost.size()), coupling.weights[i], game.players[i].cost);
  }
  return costs;
}

Finding solve_clearing(const Game& game, const Coupling& coupling, const std::vector<KktSystem>& systems,
                       const std::vector<Block>& blocks, const Recombination* recombination,
                       Precision precision, Basis& basis, bool& clears) {
  ClearingProgram program(game, systems, blocks, recombination);
  const Polyhedron& matrix = program.problem().relaxation;
  const int markets = length(game.markets);
  const std::vector<double> cost = program.cost(weighted_costs(game, coupling));
  const bool has_differences = recombination != nullptr && !recombination->rows().empty();
  Simplex lp(matrix, cost, precision, has_differences ? tol::differences : 0);
  lp.set_basis(basis);
  Finding finding;
  if (!clears) {
    // Phase 1: the least total imbalance.
    Bounds bounds{matrix.columns, matrix.rows};
    std::fill_n(bounds.columns.begin(), 2 * markets, nonnegative);
    lp.set_bounds(bounds);
    std::vector<double> units;
    for (const Market& market : game.markets) units.insert(units.end(), 2, market_unit(market));
    lp.set_cost(units);
    if (lp.solve() != LpStatus::optimal) throw NumericalError("a hull turned out to be empty");
    bool balanced = true;
    for (int j = 0; j < 2 * markets; ++j) {
      balanced =
          balanced && lp.values()[j] <= negligible_imbalance * dot(matrix.row(j / 2), lp.values()).size;
    }
    if (!balanced) {
      basis = lp.basis();
      finding = {program.mixture(lp.values()), {ProofKind::imbalance, -1, {}, lp.objective()}};
      for (int m = 0; m < markets; ++m) {
        const double weight = lp.dual(m) / market_unit(game.markets[m]);
        finding.proof.weights.push_back(game.markets[m].equality ? weight + 0.0 : std::max(0.0, weight));
      }
      return finding;
    }
    clears = lp.objective() == 0;
    for (int j = 0; j < 2 * markets; ++j) bounds.columns[j].upper = clears ? 0 : lp.values()[j];
    lp.set_bounds(bounds);
    lp.set_cost(cost);
  }
  const LpStatus status = lp.solve();
  if (status == LpStatus::infeasible) throw NumericalError("markets that cleared no longer do");
  if (status == LpStatus::unbounded) return {program.mixture(lp.ray()), {ProofKind::arbitrage, -1, {}, 0}};
  basis = lp.basis();
  finding.mixture = program.mixture(lp.values());
  for (int m = 0; m < markets; ++m) {
    const double price = lp.dual(m) / (market_unit(game.markets[m]) * coupling.units[m]);
    finding.mixture.profile.prices[m] = game.markets[m].equality ? price + 0.0 : std::max(0.0, price);
  }
  return finding;
}

}  // namespace nasp
