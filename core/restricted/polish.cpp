#include "core/restricted/polish.hpp"

#include <Eigen/SparseLU>

#include "core/base/error.hpp"
#include "core/certify/strategies.hpp"
#include "core/check/certificate.hpp"
#include "core/lp/active_set.hpp"
#include "core/lp/simplex.hpp"
#include "core/prepare/integers.hpp"
#include "core/prepare/units.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {
namespace {

/// A support point that is free to move on the face of its player's KKT system that it lies in.
struct Atom {
  int player = 0;
  double weight = 0;
  Encoding polyhedron;
  /// The columns and then the rows of the system, in which no variables are pooled.
  std::vector<double> values;
  std::vector<std::vector<double>> directions;  ///< A basis of the face, in the same terms.

  /// Goes over to the smaller face on which a column or row stays as it is.
  void hold(int entry) {
    const auto fastest = std::max_element(
        directions.begin(), directions.end(),
        [&](const auto& a, const auto& b) { return std::abs(a[entry]) < std::abs(b[entry]); });
    const std::vector<double> dropped = std::move(*fastest);
    directions.erase(fastest);
    for (std::vector<double>& direction : directions) {
      if (direction[entry] == 0) continue;
      add_scaled(direction, -direction[entry] / dropped[entry], dropped);
      direction[entry] = 0;
      normalize(direction);
    }
  }
};

/// Fixes a range at the end that the value is at, but for the rounding error of a mixture.
void hold_if_tight(double value, Interval& range) {
  for (const double end : {range.lower, range.upper}) {
    if (std::abs(value - end) <= tol::noise * (1 + std::abs(value))) range = exactly(end);
  }
}

/// Nothing is returned if no multipliers fit the point.
std::optional<Atom> atom_at(int player, const KktSystem& system, const SupportPoint& point,
                            Precision precision) {
  const Lpcc& problem = system.problem;
  const Polyhedron& lp = problem.relaxation;
  Simplex fit(lp, {}, precision);
  const Relaxed fitted{problem, fit.answer()};
  Encoding encoding(problem.pairs.size(), unsettled);
  settle_digits(problem, point.values, encoding);
  Bounds bounds;
  // The first pass finds the slacks, and the second multipliers that are 0 beside those.
  for (int pass = 0; pass < 2; ++pass) {
    if (!restrict_bounds(problem, encoding, bounds)) return std::nullopt;
    std::transform(point.values.begin(), point.values.end(), bounds.columns.begin(), exactly);
    fit.set_bounds(bounds);
    if (fit.solve() != LpStatus::optimal) return std::nullopt;
    for (std::size_t k = 0; k < encoding.size(); ++k) {
      const Slack slack = problem.pairs[k].first;
      if (encoding[k] == unsettled && fitted.value(slack) > tol::noise * (1 + std::abs(problem.bound(slack))))
        encoding[k] = second_zero;
    }
  }
  Atom atom{player, point.probability, std::move(encoding), fit.values(), {}};
  std::replace(atom.polyhedron.begin(), atom.polyhedron.end(), unsettled, first_zero);
  atom.values.insert(atom.values.end(), fit.activities().begin(), fit.activities().end());
  restrict_bounds(problem, atom.polyhedron, bounds);
  for (std::size_t j = 0; j < lp.columns.size(); ++j) hold_if_tight(fit.values()[j], bounds.columns[j]);
  for (std::size_t r = 0; r < lp.rows.size(); ++r) hold_if_tight(fit.activities()[r], bounds.rows[r]);
  for (const IntegerColumn& integer : problem.integers)
    bounds.columns[integer.column] = exactly(fit.values()[integer.column]);
  if (!system.products.empty()) bounds.columns[system.primal - 1] = exactly(0);
  atom.directions = ActiveSet(lp, precision).free_directions(bounds);
  return atom;
}

/// The square system (direct + before * middle * after) x = right. Each matrix is a list of entries by row
/// and column, of which those in one place add up.
struct SparseSystem {
  using Entries = std::vector<Eigen::Triplet<double>>;
  using Sparse = Eigen::SparseMatrix<double>;

  int size = 0;
  int inner = 0;  ///< The size of `middle`.
  Entries direct;
  Entries before;
  Entries middle;
  Entries after;
  std::vector<double> right;

  static Sparse matrix_of(const Entries& entries, int rows, int columns) {
    Sparse matrix(rows, columns);
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  /// Nothing is returned if the system is singular.
  [[nodiscard]] std::optional<std::vector<double>> solve() const {
    if (size <= 0 || inner <= 0) return std::nullopt;
    const Sparse coupled = matrix_of(before, size, inner) * matrix_of(middle, inner, inner);
    const Sparse whole = matrix_of(direct, size, size) + coupled * matrix_of(after, inner, size);
    const Eigen::SparseLU<Sparse> factors(whole);
    if (factors.info() != Eigen::Success) return std::nullopt;
    const Eigen::VectorXd x = factors.solve(Eigen::Map<const Eigen::VectorXd>(right.data(), size));
    if (!x.allFinite()) return std::nullopt;
    return std::vector<double>(x.begin(), x.end());
  }
};

/// Added to the diagonal. Where the conditions leave a choice it keeps the step short, and where they cannot
/// hold it sends the step to a bound.
constexpr double damping = tol::data;

/// The unknowns are the changes of each atom's weight and along its directions, then each player's least
/// cost, and last the changes of the prices. Each has the equation of the same number.
class Newton {
 public:
  Newton(const Game& game, const std::vector<KktSystem>& systems, std::vector<Atom> atoms,
         std::vector<double> prices)
      : game_(game), systems_(systems), atoms_(std::move(atoms)), profile_{{}, std::move(prices)} {
    for (std::size_t i = 0; i < game.players.size(); ++i) {
      const Player& player = game.players[i];
      starts_.push_back(starts_.back() + length(player.variables));
      scales_.push_back(power_of_two(cost_scale(player)));
      const double weight = player.lifted.empty() ? 0 : player.cost.back();
      hessians_.emplace_back(player.lifted, weight / scales_[i], length(player.variables));
    }
    for (int i = 0; i < length(game.players); ++i) {
      for (const auto& [own, other, coefficient] : game.players[i].interactions)
        interactions_.emplace_back(place_of({i, own}), place_of(other), coefficient / scales_[i]);
    }
  }

  bool converge() {
    double last = infinity;
    for (int poor_steps = 0; poor_steps < 6;) {
      Stop::poll();
      const double error = linearize();
      if (error == 0 || (error < tol::solved && error > 0.5 * last)) return true;
      const auto step = system_.solve();
      if (!step || !(max_norm(*step) < 1e20)) return false;
      const bool is_full = advance(*step);
      poor_steps += error > 0.5 * last ? 1 : 0;
      last = is_full ? error : infinity;
    }
    return false;
  }

  [[nodiscard]] const std::vector<Atom>& atoms() const { return atoms_; }
  [[nodiscard]] const std::vector<double>& prices() const { return profile_.prices; }

 private:
  [[nodiscard]] int place_of(Symbol symbol) const {
    return (symbol.is_price() ? starts_.back() : starts_[symbol.owner]) + symbol.index;
  }
  [[nodiscard]] std::span<double> variables_of(Atom& atom) const {
    return std::span(atom.values).first(game_.players[atom.player].variables.size());
  }
  [[nodiscard]] int first_price() const { return firsts_.back() + length(game_.players); }

  /// Sets up the equations at the present point, and returns the largest share by which one is missed.
  double linearize() {
    profile_.means = zero_profile(game_).means;
    firsts_ = {0};
    for (Atom& atom : atoms_) {
      relift(game_.players[atom.player], variables_of(atom));
      add_scaled(profile_.means[atom.player], atom.weight, atom.values);
      firsts_.push_back(firsts_.back() + 1 + length(atom.directions));
    }
    system_ = {};
    system_.size = first_price() + length(game_.markets);
    system_.inner = starts_.back() + length(game_.markets);
    system_.middle = interactions_;
    misses_.assign(system_.size, {});
    for (int i = 0; i < length(game_.players); ++i) misses_[firsts_.back() + i].add(-1);
    std::vector<Sum> costs;
    double least = 0;
    for (std::size_t a = 0; a < atoms_.size(); ++a) {
      const bool is_first = a == 0 || atoms_[a].player != atoms_[a - 1].player;
      if (is_first) costs = costs_of(atoms_[a].player);
      add_atom(atoms_[a], firsts_[a], costs);
      if (is_first) least = misses_[firsts_[a]].value;
      misses_[firsts_[a]].add(-least);
    }
    for (int m = 0; m < length(game_.markets); ++m) add_market(m);
    double error = 0;
    for (const Sum& miss : misses_) {
      const double value = miss.beyond(2 * tol::rounding);
      system_.right.push_back(-value);
      error = std::max(error, std::abs(Sum{value, miss.size}.share()));
    }
    return error;
  }

  [[nodiscard]] std::vector<Sum> costs_of(int i) const {
    std::vector<Sum> costs;
    for (const double cost : game_.players[i].cost) costs.emplace_back().add(cost / scales_[i]);
    for (const auto& [own, other, coefficient] : game_.players[i].interactions) {
      costs[own].add(coefficient / scales_[i] * profile_[other]);
      costs[own].size += std::abs(coefficient) / scales_[i] * tol::least_size;
    }
    return costs;
  }

  void add_atom(Atom& atom, int first, std::span<const Sum> costs) {
    const int i = atom.player;
    const std::span<const double> x = variables_of(atom);
    const auto add_move = [&](int unknown, std::span<const double> move, double weight) {
      for (const auto& [v, amount] : sparse(move.first(x.size()))) {
        system_.before.emplace_back(unknown, starts_[i] + v, amount);
        system_.after.emplace_back(starts_[i] + v, unknown, weight * amount);
      }
      system_.direct.emplace_back(unknown, unknown, damping);
    };
    const int least = firsts_.back() + i;
    add_move(first, x, 1);
    system_.direct.emplace_back(first, least, -1);
    system_.direct.emplace_back(least, first, 1);
    misses_[least].add(atom.weight);
    misses_[first] = dot(costs, x);

    std::vector<Sum> slopes = hessians_[i].times(x);
    for (int v = 0; v < length(slopes); ++v) {
      slopes[v] = {
          slopes[v].value + costs[v].value,
          slopes[v].size + costs[v].size + tol::least_size * largest_coefficient(hessians_[i].row(v))};
    }
    if (!game_.players[i].lifted.empty()) misses_[first].size += dot(slopes, x).size;
    const std::vector<std::vector<Sum>> reduced = hessians_[i].along(atom.directions);
    for (int k = 0; k < length(atom.directions); ++k) {
      const int unknown = first + 1 + k;
      add_move(unknown, atom.directions[k], atom.weight);
      misses_[unknown] = dot(slopes, atom.directions[k]);
      system_.direct.emplace_back(first, unknown, misses_[unknown].value);
      for (int l = 0; l < length(atom.directions); ++l) {
        if (reduced[k][l].beyond(tol::accumulated) != 0)
          system_.direct.emplace_back(unknown, first + 1 + l, reduced[k][l].value);
      }
    }
  }

  /// A market without a price may have a surplus, and stays without one.
  void add_market(int m) {
    const Market& market = game_.markets[m];
    const int unknown = first_price() + m;
    const int place = place_of(Symbol::price(m));
    system_.direct.emplace_back(unknown, unknown, damping);
    if (!market.equality && profile_.prices[m] == 0) return;
    system_.before.emplace_back(unknown, place, 1);
    system_.after.emplace_back(place, unknown, 1);
    const double unit = market_unit(market);
    for (const auto& [symbol, coefficient] : market.excess) {
      misses_[unknown].add(coefficient / unit * profile_[symbol]);
      if (symbol.is_one()) continue;
      misses_[unknown].size += std::abs(coefficient) / unit * tol::least_size;
      system_.middle.emplace_back(place, place_of(symbol), coefficient / unit);
    }
  }

  /// What stops a step first: a weight, a column or row of an atom, or a price.
  struct RatioTest {
    double share = 1;
    int atom = -1;
    int entry = -1;
    double at = 0;

    void meet(double value, double move, Interval range, int of_atom, int of_entry) {
      const double end = move < 0 ? range.lower : range.upper;
      if (move != 0 && (end - value) / move < share)
        *this = {std::max(0.0, (end - value) / move), of_atom, of_entry, end};
    }
  };

  /// Takes as much of the step as the bounds allow. False if that is not all.
  bool advance(std::span<const double> step) {
    RatioTest first;
    std::vector<std::vector<double>> moves;
    for (int a = 0; a < length(atoms_); ++a) {
      const Atom& atom = atoms_[a];
      first.meet(atom.weight, step[firsts_[a]], nonnegative, a, -1);
      std::vector<double>& move = moves.emplace_back(atom.values.size());
      for (int k = 0; k < length(atom.directions); ++k)
        add_scaled(move, step[firsts_[a] + 1 + k], atom.directions[k]);
      const Polyhedron& lp = systems_[atom.player].problem.relaxation;
      // The damping leaves a trace in entries that would otherwise stay.
      const double noise = 10 * damping * max_norm(move);
      for (int v = 0; v < length(move); ++v) {
        if (std::abs(move[v]) > noise) first.meet(atom.values[v], move[v], at_place(lp, v), a, v);
      }
    }
    const std::span<const double> price_step = step.subspan(first_price());
    for (int m = 0; m < length(game_.markets); ++m) {
      if (!game_.markets[m].equality) first.meet(profile_.prices[m], price_step[m], nonnegative, -1, m);
    }

    add_scaled(profile_.prices, first.share, price_step);
    for (std::size_t a = 0; a < atoms_.size(); ++a) {
      atoms_[a].weight += first.share * step[firsts_[a]];
      add_scaled(atoms_[a].values, first.share, moves[a]);
    }
    if (first.atom >= 0 && first.entry >= 0) {
      atoms_[first.atom].values[first.entry] = first.at;
      atoms_[first.atom].hold(first.entry);
    } else if (first.atom >= 0) {
      atoms_.erase(atoms_.begin() + first.atom);
    } else if (first.entry >= 0) {
      profile_.prices[first.entry] = 0;
    }
    return first.share == 1;
  }

  const Game& game_;
  const std::vector<KktSystem>& systems_;
  std::vector<Atom> atoms_;  ///< In the order of the players.
  Profile profile_;
  std::vector<int> starts_{0};  ///< Of each player's variables in one list of all, and last of the prices.
  std::vector<double> scales_;  ///< The unit of each player's costs.
  std::vector<Hessian> hessians_;
  SparseSystem::Entries interactions_;
  std::vector<int> firsts_;  ///< The first unknown of each atom, and last that of the least costs.
  std::vector<Sum> misses_;
  SparseSystem system_;
};

}  // namespace

std::optional<Mixture> polish(Run& run, const Mixture& mixture) {
  const Game& game = run.game;
  Play play;
  try {
    play = realize(game, run.oracle.systems(), mixture, run.plan.careful);
  } catch (const NumericalError&) {
    return std::nullopt;  // The hulls so far may have a ray that has no cheapest start.
  }
  if (play.limit) return std::nullopt;
  std::vector<Atom> atoms;
  for (int i = 0; i < run.players(); ++i) {
    if (i == length(run.unpooled)) run.unpooled.push_back(kkt_system(game.players[i], /*pool=*/false));
    for (const SupportPoint& point : play.strategies[i]) {
      auto atom = atom_at(i, run.unpooled[i], point, run.oracle.precision());
      if (!atom) return std::nullopt;
      atoms.push_back(std::move(*atom));
    }
  }
  Newton newton(game, run.unpooled, std::move(atoms), play.prices);
  if (!newton.converge()) return std::nullopt;

  Mixture polished{std::vector<std::vector<Share>>(run.players()), zero_profile(game)};
  for (const Atom& atom : newton.atoms()) {
    const Player& player = game.players[atom.player];
    const KktSystem& system = run.oracle.systems()[atom.player];
    std::vector<double> values(atom.values.begin(), atom.values.begin() + length(player.variables));
    tidy(player, values);
    if (!is_strategy(player, values, tol::data)) return std::nullopt;
    if (atom.weight <= tol::accumulated) continue;
    Share& share = polished.shares[atom.player].emplace_back(
        Share{atom.weight, std::vector<double>(system.primal), atom.polyhedron});
    add_scaled(share.amount, atom.weight, column_values(system, values));
    add_scaled(polished.profile.means[atom.player], atom.weight, values);
  }
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    polished.profile.prices[m] =
        std::abs(newton.prices()[m]) > tol::recomputed * typical_size ? newton.prices()[m] : 0;
    if (clearing_error(game.markets[m], polished.profile.prices[m], polished.profile) > tol::solved)
      return std::nullopt;
  }
  return polished;
}

}  // namespace nasp
