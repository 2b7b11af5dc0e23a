#include <set>

#include "core/base/error.hpp"
#include "core/certify/strategies.hpp"
#include "core/check/regret.hpp"
#include "core/hull/reduction.hpp"
#include "core/lp/simplex.hpp"
#include "core/prepare/units.hpp"
#include "core/restricted/clearing.hpp"
#include "core/restricted/restricted.hpp"
#include "core/rules/faces.hpp"
#include "core/rules/quadratic_cost.hpp"
#include "core/select/nudges.hpp"

namespace nasp {
namespace {

/// The cheapest points of a leaf: one of them, and the block of them all.
struct OptimalSet {
  std::vector<double> point;
  Block block;
};

/// The block of the point plus all combinations of the moves that stay within the bounds. Both have the
/// columns and then the rows.
Block affine_block(const KktSystem& system, const Bounds& bounds, std::span<const double> point,
                   const std::vector<std::vector<double>>& moves) {
  const auto lifted = [&](std::span<const double> all, Sum products) {
    std::vector<double> primal(all.begin(), all.begin() + system.primal);
    primal.back() = products.beyond(tol::accumulated);
    return sparse(primal);
  };
  Block block;
  block.columns.push_back({false, 1, lifted(point, evaluate(system.products, point))});
  for (const auto& move : moves)
    block.columns.push_back({true, 0, lifted(move, slope_of(system.products, point, move))});
  for (int v = 0; v < length(point); ++v) {
    const Interval range = at_place(bounds, v);
    for (const auto& [sign, end] : {std::pair(1.0, range.lower), std::pair(-1.0, range.upper)}) {
      std::vector<double> row{sign * (point[v] - end)};
      for (const auto& move : moves) row.push_back(sign * move[v]);
      if (std::isfinite(end) && max_norm(std::span(row).subspan(1)) > 0)
        block.rows.push_back({sparse(row), 0, false});
    }
  }
  return block;
}

/// The cost is convex on the leaf. So its optima are those points of the face that the proof of one leans on,
/// towards which the cost is flat.
OptimalSet optimal_set(const KktSystem& system, const Lpcc& problem, const Leaf& leaf, QuadraticCost& cost) {
  Bounds bounds;
  const bool fits = restrict_bounds(problem, leaf.encoding, bounds) &&
                    restrict_to_face(problem.relaxation, leaf.closure, bounds);
  const std::optional<Estimate> found = fits ? cost.descend(bounds) : std::nullopt;
  if (!found || found->status != LpStatus::optimal)
    throw NumericalError("a face of best responses has no optimum");
  const Answer& answer = found->answer;
  hold_leaned_on(answer.slopes, bounds);
  const std::vector<std::vector<double>> directions = cost.free_directions(bounds);
  const Curvature curvature = curvature_of(cost.hessian().along(directions), /*directions=*/true);
  if (!curvature.concave.empty()) throw NumericalError("a face of best responses is not convex");
  std::vector<std::vector<double>> moves;
  moves.reserve(curvature.flats.size());
  for (const std::vector<double>& weights : curvature.flats)
    moves.push_back(combination(directions, weights));
  std::vector<double> point = answer.values;
  point.insert(point.end(), answer.activities.begin(), answer.activities.end());
  OptimalSet set{answer.values, affine_block(system, bounds, point, moves)};
  set.point[system.primal - 1] = evaluate(system.products, point).value;
  set.block.polyhedron = leaf.encoding;
  return set;
}

/// For the leaves that a query has listed, without those that add nothing to others.
std::vector<OptimalSet> optimal_sets(const Oracle& oracle, const Query& query,
                                     const std::vector<Leaf>& leaves) {
  const KktSystem& system = oracle.systems()[query.player];
  std::vector<OptimalSet> sets;
  double bytes = 0;
  const auto add = [&](OptimalSet set) {
    set.block.player = query.player;
    oracle.require_memory(bytes += bytes_in_lp(set.block));
    sets.push_back(std::move(set));
  };
  if (system.products.empty()) {
    for (const Encoding& polyhedron : without_faces(system, leaves)) {
      Face face = optimal_face(system.problem, polyhedron, query.cost, oracle.precision());
      add({std::move(face.point),
           homogenize(system, {query.player, PieceKind::polyhedron, polyhedron, {}}, face.bounds)});
    }
    return sets;
  }
  const Problem& searched = oracle.searched(query.player);
  QuadraticCost cost(searched.lpcc.relaxation, searched.quadratic, query.cost, oracle.precision());
  std::set<std::pair<Encoding, Encoding>> seen;
  for (const Leaf& leaf : leaves) {
    if (seen.emplace(leaf.encoding, leaf.closure).second) add(optimal_set(system, searched.lpcc, leaf, cost));
  }
  return sets;
}

class OptimalFaces {
 public:
  OptimalFaces(Run& run, const Mixture& first, const SubgameSolver& solve_subgame)
      : run_(run), game_(run.game), first_(first), solve_subgame_(solve_subgame) {}

  Mixture best(const Criterion& criterion) {
    // A nudge needs no list of polyhedra, but fails where costs are close together. The faces never do.
    Approximation hulls = run_.state.approximation;
    std::optional<Mixture> mixture =
        largest_on_means(criterion.function) == 0
            ? first_
            : Nudges(run_, first_, solve_subgame_, criterion.function).best({}, hulls);
    if (mixture) mixture->profile.prices = prices_for(criterion);
    if (!mixture) mixture = with_weight(0, &criterion);
    if (!mixture)
      throw NumericalError("the best responses to the equilibrium prices do not clear the markets");
    return *mixture;
  }

  std::optional<Mixture> with_weight(double least, const Criterion* criterion) {
    const Criterion* ranking =
        criterion != nullptr && largest_on_means(criterion->function) > 0 ? criterion : nullptr;
    std::optional<Finding> pure =
        least == 1 ? pure_by_positions(run_, first_, solve_subgame_, ranking, is_whole_rank(ranking))
                   : std::nullopt;
    if (pure && !pure->exists()) return std::nullopt;
    std::optional<Mixture> mixture = pure ? std::move(pure->mixture) : on_faces(least, ranking);
    if (mixture && criterion != nullptr) mixture->profile.prices = prices_for(*criterion);
    return mixture;
  }

 private:
  /// Strategies among all faces of best responses, at the first prices; with a criterion, the best.
  std::optional<Mixture> on_faces(double least, const Criterion* criterion) {
    note(Method::optimal_faces, run_.state.methods);
    std::vector<Block> blocks = best_response_blocks();
    const bool ranks = criterion != nullptr;
    while (ranks && least == 0 && add_free_rays(criterion->function, blocks)) Stop::poll();
    ClearingProgram program = program_over(blocks);
    Lpcc& problem = program.problem();
    for (std::size_t b = 0; b < blocks.size() && least > 0; ++b)
      require_weight(blocks[b], program.placement(b), least, problem);
    const auto cost =
        program.cost(ranks ? criterion->function.means : weighted_costs(game_, *run_.plan.coupling));
    const auto mixture_at = [&](std::span<const double> point) {
      Mixture mixture = program.mixture(point);
      mixture.profile.prices = first_.profile.prices;
      return mixture;
    };
    const Search search = run_.oracle.search(
        make_problem(problem), cost, /*any=*/!ranks, infinity,
        is_whole_rank(criterion) ? watch_selection(run_, least, nullptr, mixture_at) : Oracle::Watch());
    if (search.solutions.empty()) return std::nullopt;
    if (ranks && search.unbounded()) refuse_unbounded_criterion();
    return mixture_at(search.solutions.back().point);
  }

  [[nodiscard]] ClearingProgram program_over(const std::vector<Block>& blocks) const {
    ClearingProgram program(game_, run_.oracle.systems(), blocks);
    program.require_priced_markets_to_balance(first_.profile.prices);
    // A pool's dearer members would be a loss that the blocks do not see.
    for (int i = 0; i < run_.players(); ++i) {
      const RegretEvaluator evaluator = evaluator_of(i, first_.profile);
      const KktSystem& system = run_.oracle.systems()[i];
      const std::vector<double> cheapest = column_costs(system, evaluator.cost());
      for (int v = 0; v < length(system.column_of); ++v) {
        const double loss = evaluator.cost()[v] - cheapest[system.column_of[v]];
        if (loss > tol::tie * evaluator.gross_cost()[v]) program.forbid_member({i, v});
      }
    }
    return program;
  }

  /// A limit may use any ray that costs nothing, even from a point that is no best response. One that betters
  /// the blocks' optimum makes its player unbounded under a nudge by the reduced costs. False if none does.
  bool add_free_rays(const Profile& function, std::vector<Block>& blocks) {
    ClearingProgram program = program_over(blocks);
    Simplex lp(program.problem().relaxation, program.cost(function.means), run_.oracle.precision());
    if (lp.solve() != LpStatus::optimal) return false;
    std::vector<double> duals(game_.markets.size());
    for (int m = 0; m < length(duals); ++m) duals[m] = lp.dual(m) / market_unit(game_.markets[m]);
    Profile reduced = imbalance_costs(game_, duals);
    for (int i = 0; i < run_.players(); ++i) {
      std::vector<double>& slopes = reduced.means[i];
      for (int v = 0; v < length(slopes); ++v)
        slopes[v] = Sum{slopes[v] + function.means[i][v], std::abs(slopes[v])}.beyond(tol::data);
      if (max_norm(slopes) == 0) continue;
      const KktSystem& system = run_.oracle.systems()[i];
      const RegretEvaluator own = evaluator_of(i, first_.profile);
      std::vector<double> cost = own.cost();
      add_scaled(cost, tol::few_digits * power_of_two(max_norm(own.gross_cost())) / max_norm(slopes), slopes);
      const double below_points = own.value().value - own.value().size - typical_size * max_norm(cost);
      const Response response = run_.oracle.respond({{i, column_costs(system, cost), below_points}}).front();
      if (response.solutions.empty() || response.solutions.back().ray.empty()) continue;
      const Solution& found = response.solutions.back();
      const std::vector<double> ray = variable_values(system, found.ray, cost);
      const auto is_known = [&](const Block& old) {
        return old.player == i && old.columns[0].weight == 0 && old.columns[0].image == sparse(found.ray);
      };
      if (dot(own.cost(), ray).value > tol::tie * dot(own.gross_cost(), ray).size ||
          std::any_of(blocks.begin(), blocks.end(), is_known))
        continue;
      blocks.push_back(make_block(system, {i, PieceKind::ray, found.encoding, found.ray}));
      return true;
    }
    return false;
  }

  [[nodiscard]] RegretEvaluator evaluator_of(int player, const Profile& profile) const {
    return {game_.players[player], profile, profile.means[player]};
  }

  /// Each player's best responses to the first prices. At any other optimal prices, the same ones clear.
  std::vector<Block> best_response_blocks() {
    std::vector<Query> near_best(game_.players.size());
    for (int i = 0; i < run_.players(); ++i)
      near_best[i] = evaluator_of(i, first_.profile).query(i, run_.oracle.systems()[i], -20 * tol::tie);
    const auto leaves = run_.oracle.enumerate(near_best);
    std::vector<Block> blocks;
    for (int i = 0; i < run_.players(); ++i) {
      if (leaves[i].empty()) throw NumericalError("a player has no best response at the equilibrium prices");
      const KktSystem& system = run_.oracle.systems()[i];
      const std::vector<double>& cost = near_best[i].cost;
      std::vector<OptimalSet> sets = optimal_sets(run_.oracle, near_best[i], leaves[i]);
      // The mean strategy has the rounding error of the markets, so ties are measured from the cheapest face.
      const OptimalSet& cheapest = *std::min_element(
          sets.begin(), sets.end(),
          [&](const auto& a, const auto& b) { return dot(cost, a.point).value < dot(cost, b.point).value; });
      const RegretEvaluator best(
          game_.players[i], first_.profile,
          variable_values(system, cheapest.point, unit_costs(game_.players[i], first_.profile)));
      for (OptimalSet& set : sets) {
        const Gain gain = best.gain(system, set.point);
        if (gain.amount >= -tol::tie * gain.stake) blocks.push_back(std::move(set.block));
      }
      for (const auto& [weight, amount, polyhedron] : first_.shares[i]) {
        if (weight == 0) blocks.push_back(make_block(system, {i, PieceKind::ray, polyhedron, amount}));
      }
    }
    if (quadratic_player(game_) != nullptr) add_first_support(blocks);
    return blocks;
  }

  /// The least error in the prices moves the optimum of a quadratic, so that it may miss these points.
  void add_first_support(std::vector<Block>& blocks) const {
    const Play play = realize(game_, run_.oracle.systems(), first_, run_.plan.careful);
    for (int i = 0; i < run_.players(); ++i) {
      const KktSystem& system = run_.oracle.systems()[i];
      for (const SupportPoint& point : play.strategies[i]) {
        const Piece piece{i, PieceKind::point, first_.shares[i].front().polyhedron,
                          column_values(system, point.values)};
        if (point.probability > tol::tiny_probability) blocks.push_back(make_block(system, piece));
      }
    }
  }

  /// A player's cost is the same in all its equilibrium strategies, so with the first ones welfare is linear
  /// in the prices.
  [[nodiscard]] std::vector<double> price_costs(const Criterion& criterion) const {
    std::vector<Sum> sums(game_.markets.size());
    for (int i = 0; i < run_.players() && criterion.welfare; ++i) {
      for (const Interaction& term : game_.players[i].interactions) {
        sums[term.other.index].add(term.coefficient * first_.profile.means[i][term.own]);
      }
    }
    std::vector<double> cost;
    for (std::size_t m = 0; m < sums.size(); ++m) {
      sums[m].add(criterion.function.prices[m]);
      cost.push_back(sums[m].beyond(tol::row));
    }
    return cost;
  }

  /// The gap of a search for strategies says nothing of the prices, which are ranked afterwards.
  [[nodiscard]] bool is_whole_rank(const Criterion* criterion) const {
    return criterion != nullptr && max_norm(price_costs(*criterion)) == 0;
  }

  std::vector<double> prices_for(const Criterion& criterion) {
    const std::vector<double> cost = price_costs(criterion);
    return max_norm(cost) == 0 ? first_.profile.prices : best_prices(run_, first_, cost);
  }

  Run& run_;
  const Game& game_;
  const Mixture& first_;
  const SubgameSolver& solve_subgame_;
};

}  // namespace

std::optional<Mixture> on_optimal_faces(Run& run, const Mixture& first, const SubgameSolver& solve_subgame,
                                        double least, const Criterion* criterion) {
  OptimalFaces faces(run, first, solve_subgame);
  return least == 0 ? faces.best(*criterion) : faces.with_weight(least, criterion);
}

}  // namespace nasp
