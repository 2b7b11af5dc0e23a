#include "core/base/error.hpp"
#include "core/certify/strategies.hpp"
#include "core/check/certificate.hpp"
#include "core/check/regret.hpp"
#include "core/prepare/units.hpp"
#include "core/restricted/clearing.hpp"
#include "core/rules/integers.hpp"
#include "core/select/nudges.hpp"

// A player's position is what it brings to the markets. A regulator of many producers has a vast number of
// tied best responses, but only a few ranges of positions among them. So a pure equilibrium is sought by
// branching on positions, without a list of those responses. So is the best one.

namespace nasp {
namespace {

constexpr int most_nodes = 200;
constexpr std::size_t most_position_cuts = 40;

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

/// Each node is the subgame with some cuts, which its limits stand for. Its least total cost is that of the
/// whole game, or no equilibrium keeps the cuts. With nudges, the rank of its best equilibrium is its bound.
class PositionSearch : public Relaxation, public Rule {
 public:
  PositionSearch(Run& run, const Mixture& first, const SubgameSolver& solve_subgame)
      : run_(run),
        first_(first),
        solve_subgame_(solve_subgame),
        traded_(traded_columns(run.game, run.oracle.systems())),
        hulls_{run.state.approximation} {}

  std::optional<Finding> any() { return find(Aim::any_point, infinity); }

  /// Improves on the equilibrium that any() has found.
  std::optional<Finding> best(const Profile& function, bool watched) {
    nudges_.emplace(run_, first_, solve_subgame_, function);
    if (watched)
      watch_ = watch_selection(run_, 1, &*pure_, [this](std::span<const double>) { return *pure_; });
    return find(Aim::least_cost, ranked(pure_->profile).value);
  }

  /// Finds an equilibrium that keeps the cuts. The search goes depth first, so it has the hulls of the
  /// parent.
  Verdict solve(Visit& visit) override {
    std::vector<Cut> cuts;
    for (const auto& [position, range] : visit.node.limits) {
      Constraint& row = cuts.emplace_back(positions_[position]).row;
      const double sign = std::isinf(range.upper) ? 1 : -1;
      for (Term& term : row.terms) term.coefficient *= sign;
      row.constant = sign > 0 ? -range.lower : range.upper;
    }
    if (watch_) {
      double bound = std::min(visit.node.bound, undecided_);
      for (const Node& node : visit.search.open) bound = std::min(bound, node.bound);
      watch_(visit.search, bound);
    }
    mixture_ = first_;
    hulls_.resize(std::max<std::size_t>(cuts.size(), 1));
    if (const Verdict verdict = cuts.empty() ? Verdict::pass : keep(cuts, visit);
        verdict == Verdict::done || !nudges_)
      return verdict;
    std::optional<Mixture> best = nudges_->best(cuts, hulls_.back());
    if (!best) return undecided(visit);
    mixture_ = std::move(*best);
    const Sum rank = ranked(mixture_.profile);
    visit.node.bound = rank.value + tol::tie * rank.size;
    return Verdict::pass;
  }

  /// Makes each player's strategy pure, or else keeps it on one side of its mean position and then on the
  /// other.
  Verdict enforce(Visit& visit) override {
    const Play play = realize(run_.game, run_.oracle.systems(), mixture_, run_.plan.careful);
    if (play.limit) return undecided(visit);
    for (int i = 0; i < run_.players(); ++i) {
      const Strategy& support = play.strategies[i];
      if (support.size() == 1 || purify(i)) continue;
      std::vector<double> move = column_values(system_of(i), support[0].values);
      add_scaled(move, -1, column_values(system_of(i), support[1].values));
      const std::vector<Term> terms = branching_direction(system_of(i), traded_[i], move);
      if (terms.empty() || visit.node.limits.size() == most_position_cuts) return undecided(visit);
      const double middle = dot(terms, column_values(system_of(i), mixture_.profile.means[i])).value;
      positions_.push_back({i, {terms}});
      return branch_on_range(length(positions_) - 1, middle, middle,
                             dot(terms, move).value > 0 ? infinity : -infinity, visit);
    }
    if (nudges_) visit.search.cutoff = ranked(mixture_.profile).value;
    pure_ = std::move(mixture_);
    visit.search.solutions.emplace_back();
    return Verdict::done;
  }

 private:
  std::optional<Finding> find(Aim aim, double cutoff) {
    Search search = start_search({}, cutoff);
    const Goal goal{aim, 1 + most_nodes};
    Visit visit(search, goal);
    undecided_ = infinity;
    branch_and_bound(*this, std::array<Rule*, 1>{this}, Jumps::never, visit);
    if (aim == Aim::any_point && pure_) return Finding{*pure_, {}};
    if (promising(undecided_, search.cutoff) || !search.finished()) return std::nullopt;
    return pure_ ? Finding{*pure_, {}} : Finding{{}, {ProofKind::only_mixed, -1, {}, 0}};
  }

  /// Passes if the subgame with the cuts has an equilibrium of the whole game, which becomes the mixture.
  Verdict keep(std::span<const Cut> cuts, const Visit& visit) {
    hulls_.push_back(within(hulls_.back(), cuts.back()));
    Finding found = solve_subgame_({run_.game, cuts}, hulls_.back());
    if (!found.exists()) return is_clear_imbalance(found.proof) ? Verdict::done : undecided(visit);
    mixture_ = std::move(found.mixture);
    mixture_.profile.prices = first_.profile.prices;
    const double miss = miss_of(mixture_);
    if (miss <= tol::tie) return Verdict::pass;
    return miss > tol::feasibility && is_dearer(mixture_) ? Verdict::done : undecided(visit);
  }

  [[nodiscard]] const KktSystem& system_of(int player) const { return run_.oracle.systems()[player]; }

  /// The share by which the player loses with its mean, against the other one.
  [[nodiscard]] double loss_of(int player, const std::vector<double>& mean,
                               std::span<const double> other) const {
    const Gain gain = RegretEvaluator(run_.game.players[player], first_.profile, mean)
                          .gain(system_of(player), column_values(system_of(player), other));
    return gain.amount > 0 ? gain.amount / gain.stake : 0;
  }

  /// Its size is never 0, so that noise at 0 is a tie.
  [[nodiscard]] Sum ranked(const Profile& profile) const {
    Sum rank{0, typical_size * largest_on_means(nudges_->function())};
    for (int i = 0; i < run_.players(); ++i) {
      const Sum own = dot(nudges_->function().means[i], profile.means[i]);
      rank = {rank.value + own.value, rank.size + own.size};
    }
    return rank;
  }

  Verdict undecided(const Visit& visit) {
    undecided_ = std::min(undecided_, visit.node.bound);
    return Verdict::done;
  }

  /// Gives the player a pure best response with the position and the rank of its mixture, if it has one.
  bool purify(int player) {
    const KktSystem& system = system_of(player);
    const std::vector<double>& mean = mixture_.profile.means[player];
    const std::vector<double> columns = column_values(system, mean);
    const RegretEvaluator evaluator((nudges_ ? nudges_->game() : run_.game).players[player], first_.profile,
                                    mean);
    Query query = evaluator.query(player, system, -tol::tie);
    for (int c = 0; c < system.primal; ++c) {
      if (traded_[player][c]) query.rows.push_back({{{c, 1}}, -columns[c], true});
    }
    const Response response = run_.oracle.respond({query}).front();
    if (response.solutions.empty() || !response.solutions.back().ray.empty()) return false;
    const Solution& found = response.solutions.back();
    const std::vector<double> values = variable_values(system, found.point, evaluator.cost());
    Profile pure = mixture_.profile;
    for (std::size_t v = 0; v < mean.size(); ++v) {
      if (!traded_[player][system.column_of[v]]) pure.means[player][v] = values[v];
    }
    if (loss_of(player, pure.means[player], mean) > tol::tie) return false;
    if (nudges_) {
      const Sum rank = ranked(mixture_.profile);
      if (ranked(pure).value > rank.value + tol::tie * rank.size) return false;
    }
    mixture_.profile = std::move(pure);
    mixture_.shares[player] = {{1, found.point, found.encoding}};
    return true;
  }

  /// Whether the total cost is above the first by more than the error in a node's optimum, which can be all
  /// of a small player's miss.
  [[nodiscard]] bool is_dearer(const Mixture& mixture) const {
    const auto costs = weighted_costs(run_.game, *run_.plan.coupling);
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
    for (int i = 0; i < run_.players(); ++i)
      miss = std::max(miss, loss_of(i, mixture.profile.means[i], first_.profile.means[i]));
    return miss;
  }

  Run& run_;
  const Mixture& first_;
  const SubgameSolver& solve_subgame_;
  std::vector<std::vector<bool>> traded_;
  std::vector<Cut> positions_;        ///< The functions that have been branched on.
  Mixture mixture_;                   ///< Of the node.
  std::optional<Mixture> pure_;       ///< The best so far.
  std::vector<Approximation> hulls_;  ///< Of the node and those above it.
  std::optional<Nudges> nudges_;
  Oracle::Watch watch_;
  double undecided_ = infinity;  ///< The least bound of a node that could not be decided.
};

}  // namespace

std::optional<Finding> pure_by_positions(Run& run, const Mixture& first, const SubgameSolver& solve_subgame,
                                         const Criterion* criterion, bool watched) {
  if (!run.tries(Method::positions)) return std::nullopt;
  try {
    PositionSearch search(run, first, solve_subgame);
    std::optional<Finding> pure = search.any();
    return pure && pure->exists() && criterion != nullptr ? search.best(criterion->function, watched) : pure;
  } catch (const NumericalError&) {
    return std::nullopt;  // Fall back to listing optimal faces.
  }
}

}  // namespace nasp
