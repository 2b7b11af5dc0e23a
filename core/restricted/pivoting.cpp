#include "core/restricted/pivoting.hpp"

#include "core/base/random.hpp"
#include "core/model/units.hpp"
#include "core/restricted/lcp.hpp"
#include "core/restricted/lemke.hpp"
#include "core/restricted/payoffs.hpp"

namespace nasp {
namespace {

/// For each player, the largest of its payoffs and its objective's coefficients.
std::vector<double> payoff_scales(const Game& game, const Payoffs& payoffs) {
  std::vector<double> scales(game.players.size());
  for (int a = 0; a < payoffs.size(); ++a) {
    double& scale = scales[payoffs.player(a)];
    scale = std::max(scale, std::abs(payoffs.alone(a)));
    for (int b = 0; b < payoffs.size(); ++b) scale = std::max(scale, std::abs(payoffs.against(a, b)));
  }
  for (std::size_t i = 0; i < scales.size(); ++i)
    scales[i] = std::max(scales[i], cost_scale(game.players[i]));
  return scales;
}

/// The variables are the weights, each player's least cost, and the prices. Those of any sign are split in
/// two. In a polymatrix game, a shift makes all costs positive instead, and the matrix copositive-plus.
DenseLcp formulate(const Game& game, const Payoffs& payoffs, const std::vector<double>& scales) {
  const int size = payoffs.size();
  const int players = length(game.players);
  const int duals = players + length(game.markets);
  const bool split = !payoffs.is_polymatrix();
  const double shift = split ? 0 : 2;
  DenseLcp lcp(size + (split ? 2 : 1) * duals);
  for (int a = 0; a < size; ++a) {
    const int i = payoffs.player(a);
    const BlockColumn& column = payoffs.column(a);
    lcp.offset[a] = payoffs.alone(a) / scales[i] + shift;
    for (int b = 0; b < size; ++b) lcp.at(a, b) = payoffs.against(a, b) / scales[i] + shift;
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
  for (int d = 0; d < duals && split; ++d) {
    if (d >= players && !game.markets[d - players].equality) continue;
    lcp.offset[size + duals + d] = -lcp.offset[size + d];
    for (int a = 0; a < size; ++a) {
      lcp.at(a, size + duals + d) = -lcp.at(a, size + d);
      lcp.at(size + duals + d, a) = -lcp.at(size + d, a);
    }
  }
  return lcp;
}

/// With the costs against the prior as its covering vector, Lemke's path is the linear tracing procedure.
void trace_from(const Profile& prior, const Game& game, const Payoffs& payoffs,
                const std::vector<double>& scales, std::vector<double>& cover) {
  std::vector<std::vector<double>> costs;
  for (const Player& player : game.players) costs.push_back(unit_costs(player, prior));
  for (int a = 0; a < payoffs.size(); ++a) {
    const int i = payoffs.player(a);
    const double against_prior = dot(payoffs.column(a).image, costs[i]).value - payoffs.alone(a);
    cover[a] = std::max(1.0, against_prior / scales[i] + 2 * length(game.players));
  }
}

}  // namespace

std::optional<Mixture> solve_by_lemke(const Game& game, const std::vector<Block>& blocks,
                                      const Profile& prior, std::uint64_t seed, Context context) {
  const auto payoffs = Payoffs::of(game, blocks);
  if (!payoffs) return std::nullopt;
  const std::vector<double> scales = payoff_scales(game, *payoffs);
  const DenseLcp lcp = formulate(game, *payoffs, scales);
  std::vector<double> cover(lcp.offset.size(), 1);
  if (payoffs->is_polymatrix() && !prior.means.empty()) trace_from(prior, game, *payoffs, scales, cover);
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
