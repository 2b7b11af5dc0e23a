#include "core/restricted/pivoting.hpp"

#include "core/base/random.hpp"
#include "core/prepare/units.hpp"
#include "core/restricted/lcp.hpp"
#include "core/restricted/lemke.hpp"
#include "core/restricted/payoffs.hpp"
#include "core/restricted/restarts.hpp"

namespace nasp {
namespace {

/// For each player, the largest of its payoffs and its objective's coefficients.
std::vector<double> payoff_scales(const Game& game, const Payoffs& payoffs) {
  std::vector<double> scales(game.players.size());
  const auto include = [&](int a, double payoff) {
    scales[payoffs.player(a)] = std::max(scales[payoffs.player(a)], std::abs(payoff));
  };
  for (int b = 0; b < payoffs.size(); ++b) {
    include(b, payoffs.alone(b));
    for (int a = 0; a < payoffs.size(); ++a) include(a, payoffs.against(a, b));
  }
  for (std::size_t i = 0; i < scales.size(); ++i)
    scales[i] = std::max(scales[i], cost_scale(game.players[i]));
  return scales;
}

/// The variables are the weights, each player's least cost, and the prices. Those of any sign are split in
/// two.
DenseLcp formulate(const Game& game, const Payoffs& payoffs, const std::vector<double>& scales) {
  const int size = payoffs.size();
  const int players = length(game.players);
  const int duals = players + length(game.markets);
  DenseLcp lcp(size + 2 * duals);
  for (int a = 0; a < size; ++a) {
    const int i = payoffs.player(a);
    const BlockColumn& column = payoffs.column(a);
    lcp.offset[a] = payoffs.alone(a) / scales[i];
    for (int b = 0; b < size; ++b) lcp.at(a, b) = payoffs.against(a, b) / scales[i];
    lcp.at(a, size + i) = -column.weight;
    lcp.at(size + i, a) = column.weight;
    lcp.offset[size + i] = -1;
    if (game.markets.empty()) continue;
    std::vector<double> move(game.players[i].variables.size());
    for (const Term& term : column.image) move[term.index] = term.coefficient;
    for (const Interaction& term : game.players[i].interactions) {
      if (term.other.is_price())
        lcp.at(a, size + players + term.other.index) += term.coefficient * move[term.own] / scales[i];
    }
    for (int m = 0; m < length(game.markets); ++m) {
      const double unit = typical_size * market_unit(game.markets[m]);
      for (const auto& [symbol, coefficient] : game.markets[m].excess) {
        if (symbol.is_one()) lcp.offset[size + players + m] = coefficient / unit;
        if (symbol.owner == i) lcp.at(size + players + m, a) += coefficient / unit * move[symbol.index];
      }
    }
  }
  for (int d = 0; d < duals; ++d) {
    if (d >= players && !game.markets[d - players].equality) continue;
    lcp.offset[size + duals + d] = -lcp.offset[size + d];
    for (int a = 0; a < size; ++a) {
      lcp.at(a, size + duals + d) = -lcp.at(a, size + d);
      lcp.at(size + duals + d, a) = -lcp.at(size + d, a);
    }
  }
  return lcp;
}

Polymatrix polymatrix_of(const Payoffs& payoffs, const std::vector<double>& scales) {
  Polymatrix game{length(scales), {}, {}, {}};
  game.effects.reserve(static_cast<std::size_t>(payoffs.size()) * payoffs.size());
  for (int b = 0; b < payoffs.size(); ++b) {
    game.owners.push_back(payoffs.player(b));
    game.alone.push_back(payoffs.alone(b) / scales[payoffs.player(b)]);
    for (int a = 0; a < payoffs.size(); ++a)
      game.effects.push_back(payoffs.against(a, b) / scales[payoffs.player(a)]);
  }
  return game;
}

/// What each point costs against the prior.
std::vector<double> costs_against(const Profile& prior, const Game& game, const Payoffs& payoffs,
                                  const std::vector<double>& scales) {
  std::vector<std::vector<double>> units;
  units.reserve(game.players.size());
  for (const Player& player : game.players)
    units.push_back(prior.means.empty() ? player.cost : unit_costs(player, prior));
  std::vector<double> costs(payoffs.size());
  for (int a = 0; a < payoffs.size(); ++a) {
    const int i = payoffs.player(a);
    costs[a] = dot(payoffs.column(a).image, units[i]).value / scales[i];
  }
  return costs;
}

}  // namespace

std::optional<Mixture> solve_by_lemke(const Game& game, const std::vector<Block>& blocks,
                                      const Profile& prior, std::uint64_t seed, Context context) {
  const auto payoffs = Payoffs::of(game, blocks, context);
  if (!payoffs) return std::nullopt;
  const std::vector<double> scales = payoff_scales(game, *payoffs);
  if (payoffs->is_polymatrix()) {
    const auto weights = trace_with_restarts(polymatrix_of(*payoffs, scales),
                                             costs_against(prior, game, *payoffs, scales), seed, context);
    if (!weights) return std::nullopt;
    return mixture_of(game, blocks, *weights);
  }
  const DenseLcp lcp = formulate(game, *payoffs, scales);
  std::vector<double> cover(lcp.offset.size(), 1);
  Random random(seed);
  constexpr int paths = 4;
  for (int path = 0; path < paths; ++path) {
    if (const auto z = lemke(lcp, cover, context)) {
      Mixture mixture = mixture_of(game, blocks, *z);
      const std::size_t first_price = payoffs->size() + game.players.size();
      const std::size_t duals = game.players.size() + game.markets.size();
      for (std::size_t m = 0; m < game.markets.size(); ++m) {
        mixture.profile.prices[m] = (*z)[first_price + m] - (*z)[first_price + duals + m];
      }
      return mixture;
    }
    for (double& entry : cover) entry = 1 + random.unit();
  }
  return std::nullopt;
}

}  // namespace nasp
