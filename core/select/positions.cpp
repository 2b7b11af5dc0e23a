#include "core/select/positions.hpp"

#include "core/base/error.hpp"
#include "core/check/certificate.hpp"
#include "core/check/regret.hpp"
#include "core/certify/strategies.hpp"
#include "core/prepare/units.hpp"
#include "core/restricted/clearing.hpp"

namespace nasp {
namespace {

constexpr int most_nodes = 200;
constexpr std::size_t most_cuts = 40;

/// For each player, the primal columns that enter a market.
std::vector<std::vector<bool>> traded_columns(const Game& game, const std::vector<KktSystem>& systems) {
  std::vector<std::vector<bool>> traded;
  traded.reserve(systems.size());
  for (const KktSystem& system : systems) traded.emplace_back(system.primal);
  for (const Market& market : game.markets) {
    for (const auto& [symbol, coefficient] : market.excess) {
      if (symbol.owner >= 0) traded[symbol.owner][systems[symbol.owner].column_of[symbol.index]] = true;
    }
  }
  return traded;
}

/// The function of the traded columns that changes most along the move. The traded part of a row comes before
/// a single column: followers see a net export, and importing to export again would evade any other cut.
std::vector<Term> branching_direction(const KktSystem& system, const std::vector<bool>& traded,
                                      std::span<const double> move) {
  std::vector<Term> best;
  double largest = tol::row;
  const auto consider = [&](std::span<const Term> terms) {
    std::vector<Term> part;
    std::copy_if(terms.begin(), terms.end(), std::back_inserter(part),
                 [&](Term term) { return term.index < system.primal && traded[term.index]; });
    const double norm = largest_coefficient(part);
    for (Term& term : part) term.coefficient /= norm;
    const double change = std::abs(dot(part, move).beyond(tol::data));
    if (!(change > largest)) return;
    largest = change;
    best = std::move(part);
  };
  const Polyhedron& lp = system.problem.relaxation;
  for (int r = 0; r < length(lp.rows); ++r) consider(lp.row(r));
  if (!best.empty()) return best;
  for (int c = 0; c < system.primal; ++c) consider(std::vector<Term>{{c, 1}});
  return best;
}

/// The hulls without the points and rays that break the cut.
Approximation within(Approximation hulls, const Cut& cut) {
  std::erase_if(hulls.pieces, [&](const Piece& piece) {
    if (piece.player != cut.player || piece.kind == PieceKind::polyhedron) return false;
    Sum slack = dot(cut.row.terms, piece.values);
    if (piece.kind == PieceKind::point) slack.add(cut.row.constant);
    return slack.beyond(tol::recomputed) < 0;
  });
  hulls.basis = {};
  hulls.clears = false;
  return hulls;
}

/// Each node is the game with some cuts. Its least total cost is that of the whole game, or no equilibrium
/// keeps the cuts.
class PositionSearch {
 public:
  PositionSearch(Run& run, const Mixture& first, const VariantSolver& solve_variant)
      : run_(run),
        variant_(run.game),
        first_(first),
        solve_variant_(solve_variant),
        traded_(traded_columns(run.game, run.oracle.systems())) {}

  std::optional<Finding> find() {
    if (auto pure = below(first_, run_.state.approximation)) return Finding{std::move(*pure), {}};
    if (in_doubt_) return std::nullopt;
    return Finding{{}, {ProofKind::only_mixed, -1, {}, 0}};
  }

 private:
  [[nodiscard]] const KktSystem& system_of(int player) const { return run_.oracle.systems()[player]; }

  [[nodiscard]] RegretEvaluator evaluator_of(int player, const Mixture& mixture) const {
    return {run_.game.players[player], first_.profile, mixture.profile.means[player]};
  }

  std::nullopt_t doubt() {
    in_doubt_ = true;
    return std::nullopt;
  }

  /// A pure equilibrium that keeps the cuts, given an equilibrium that does.
  std::optional<Mixture> below(Mixture mixture, const Approximation& hulls) {
    const Play play = realize(run_.game, run_.oracle.systems(), mixture, run_.state.careful);
    if (play.limit) return doubt();
    for (int i = 0; i < run_.players(); ++i) {
      if (play.strategies[i].size() > 1 && !purify(i, mixture))
        return branch(i, play.strategies[i], mixture.profile.means[i], hulls);
    }
    return mixture;
  }

  /// Gives the player a pure best response with the position of its mixture, if it has one.
  bool purify(int player, Mixture& mixture) {
    const KktSystem& system = system_of(player);
    std::vector<double>& mean = mixture.profile.means[player];
    const std::vector<double> columns = column_values(system, mean);
    std::vector<Cut> fixings;
    for (int c = 0; c < system.primal; ++c) {
      if (traded_[player][c]) fixings.push_back({player, {{{c, 1}}, -columns[c], true}});
    }
    const RegretEvaluator evaluator = evaluator_of(player, mixture);
    run_.oracle.confine(fixings);
    const Response response = run_.oracle.respond({evaluator.query(player, system, -tol::tie)}).front();
    if (response.solutions.empty() || !response.solutions.back().ray.empty()) return false;
    const Solution& found = response.solutions.back();
    const Gain gain = evaluator.gain(system, found.point);
    if (gain.amount < -tol::tie * gain.stake) return false;
    const std::vector<double> values = variable_values(system, found.point, evaluator.cost());
    for (std::size_t v = 0; v < mean.size(); ++v) {
      if (!traded_[player][system.column_of[v]]) mean[v] = values[v];
    }
    mixture.shares[player] = {{1, found.point, found.encoding}};
    return true;
  }

  /// Keeps the player on one side of its mean position, and then on the other.
  std::optional<Mixture> branch(int player, const Strategy& support, std::span<const double> mean,
                                const Approximation& hulls) {
    const KktSystem& system = system_of(player);
    std::vector<double> move = column_values(system, support[0].values);
    add_scaled(move, -1, column_values(system, support[1].values));
    std::vector<Term> terms = branching_direction(system, traded_[player], move);
    if (terms.empty() || cuts_.size() == most_cuts) return doubt();
    const double middle = dot(terms, column_values(system, mean)).value;
    const double likelier = dot(terms, move).value > 0 ? 1 : -1;
    for (const double sign : {likelier, -likelier}) {
      Cut& cut = cuts_.emplace_back(Cut{player, {terms, -sign * middle, false}});
      for (Term& term : cut.row.terms) term.coefficient *= sign;
      std::optional<Mixture> pure = visit(within(hulls, cut));
      cuts_.pop_back();
      if (pure) return pure;
    }
    return std::nullopt;
  }

  std::optional<Mixture> visit(Approximation hulls) {
    if (++nodes_ > most_nodes) return doubt();
    run_.oracle.confine(cuts_);
    Finding found = solve_variant_(variant_, hulls);
    if (!found.exists()) return is_clear_imbalance(found.proof) ? std::nullopt : doubt();
    found.mixture.profile.prices = first_.profile.prices;
    const double miss = miss_of(found.mixture);
    if (miss <= tol::tie) return below(std::move(found.mixture), hulls);
    return miss > tol::feasibility && is_dearer(found.mixture) ? std::nullopt : doubt();
  }

  /// Whether the total cost is above the first by more than the error in a node's optimum, which can be all
  /// of a small player's miss.
  [[nodiscard]] bool is_dearer(const Mixture& mixture) const {
    const auto costs = weighted_costs(run_.game, *run_.coupling);
    Sum rise;
    for (int i = 0; i < run_.players(); ++i) {
      for (std::size_t v = 0; v < costs[i].size(); ++v) {
        rise.add(costs[i][v] * mixture.profile.means[i][v]);
        rise.add(-costs[i][v] * first_.profile.means[i][v]);
      }
    }
    return rise.beyond(tol::solved) > 0;
  }

  [[nodiscard]] bool is_clear_imbalance(const Proof& proof) const {
    const auto is_clear = [&](const Market& market) {
      return proof.gap > 100 * tol::feasibility * market_unit(market);
    };
    return proof.kind == ProofKind::imbalance &&
           std::all_of(run_.game.markets.begin(), run_.game.markets.end(), is_clear);
  }

  /// The largest share by which a player loses against the first equilibrium, or a priced market has a
  /// surplus.
  [[nodiscard]] double miss_of(const Mixture& mixture) const {
    double miss = 0;
    for (std::size_t m = 0; m < run_.game.markets.size(); ++m)
      miss = std::max(miss, clearing_error(run_.game.markets[m], mixture.profile.prices[m], mixture.profile));
    for (int i = 0; i < run_.players(); ++i) {
      const Gain gain =
          evaluator_of(i, mixture).gain(system_of(i), column_values(system_of(i), first_.profile.means[i]));
      if (gain.amount > 0) miss = std::max(miss, gain.amount / gain.stake);
    }
    return miss;
  }

  Run& run_;
  const Game variant_;  ///< A copy, so that its rounds do not count as the game's own.
  const Mixture& first_;
  const VariantSolver& solve_variant_;
  std::vector<std::vector<bool>> traded_;
  std::vector<Cut> cuts_;
  int nodes_ = 0;
  bool in_doubt_ = false;
};

}  // namespace

std::optional<Finding> pure_by_positions(Run& run, const Mixture& first, const VariantSolver& solve_variant) {
  // A cut can drop points but not polyhedra, and points come only slowly near the optimum of a quadratic.
  if (run.options.algorithm != Algorithm::automatic || run.restricted != Restricted::lp ||
      quadratic_player(run.game) != nullptr)
    return std::nullopt;
  std::optional<Finding> found;
  try {
    found = PositionSearch(run, first, solve_variant).find();
  } catch (const NumericalError&) {
    // The faces decide.
  }
  run.oracle.confine({});
  return found;
}

}  // namespace nasp
