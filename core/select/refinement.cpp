#include "core/select/refinement.hpp"

#include "core/base/error.hpp"
#include "core/certify/strategies.hpp"
#include "core/check/regret.hpp"
#include "core/equilibrium/unbounded.hpp"
#include "core/hull/settled.hpp"
#include "core/restricted/polish.hpp"
#include "core/restricted/restricted.hpp"

namespace nasp {
namespace {

std::optional<Criterion> criterion_of(const Run& run) {
  const Selection selection = run.options.selection;
  if (selection == Selection::any) return std::nullopt;
  Linear function;
  if (selection == Selection::welfare) {
    for (const Player& player : run.game.players)
      function.insert(function.end(), player.external.begin(), player.external.end());
  } else {
    function = run.options.criterion;
    for (SymbolTerm& term : function) term.coefficient *= selection == Selection::maximum ? -1 : 1;
  }
  return Criterion{coefficients(run.game, function), selection == Selection::welfare};
}

/// What the user has asked to be the least or the greatest.
double shown_value(const Run& run, const Profile& profile) {
  if (run.options.selection != Selection::welfare) return evaluate(run.options.criterion, profile).value;
  double cost = 0;
  for (int i = 0; i < run.players(); ++i) cost += expected_cost(run.game, i, profile);
  const auto maximizes = [](const Player& player) { return player.maximizes; };
  return std::all_of(run.game.players.begin(), run.game.players.end(), maximizes) ? -cost : cost;
}

/// The criterion's value, with the size of its terms.
Sum rank_of(const Game& game, const Criterion& criterion, const Profile& profile) {
  Sum rank = dot(criterion.function.prices, profile.prices);
  const auto add = [&](Sum part) { rank = {rank.value + part.value, rank.size + part.size}; };
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    add(dot(criterion.function.means[i], profile.means[i]));
    if (criterion.welfare) add(RegretEvaluator(game.players[i], profile, profile.means[i]).value());
  }
  return rank;
}

/// Lets the players of a game without markets respond in turn. A fixed point of that is a pure equilibrium,
/// found without hulls. Nothing found is no proof that there is none.
std::optional<Mixture> respond_in_turn(Run& run, Mixture mixture) {
  if (!run.tries(Method::turns)) return std::nullopt;
  constexpr int most_rounds = 30;
  const int players = run.players();
  const bool is_quadratic = quadratic_player(run.game) != nullptr;
  int best_responders = 0;
  for (int turn = 0; turn < most_rounds * players && best_responders < players; ++turn) {
    // Quadratic players converge only in the limit. Newton's method may diverge, so it alternates with their
    // responses.
    if (auto polished =
            is_quadratic && turn % (3 * players) == 2 * players ? polish(run, mixture) : std::nullopt) {
      mixture = std::move(*polished);
      best_responders = 0;
    }
    const int i = turn % players;
    const KktSystem& system = run.oracle.systems()[i];
    const RegretEvaluator evaluator(run.game.players[i], mixture.profile, mixture.profile.means[i]);
    Query query = evaluator.query(i, system, resolution_for(run.options.tolerance));
    // In the first round, each player leaves its mixed strategy.
    if (turn < players) query.cutoff = infinity;
    const Response response = run.oracle.respond({query}).front();
    const Gain gain = evaluator.gain(system, response);
    ++best_responders;
    if (response.solutions.empty() || (turn >= players && gain.amount <= tol::accumulated * gain.stake))
      continue;
    const Solution& move = response.solutions.back();
    if (!move.ray.empty()) return std::nullopt;
    mixture.shares[i] = {{1, move.point, move.encoding}};
    mixture.profile.means[i] = move.point;
    best_responders = 1;
  }
  if (best_responders < players) return std::nullopt;
  return mixture;
}

/// Like on_optimal_faces(), for any game: searches the solutions of the LCP over the complete hulls, which
/// `listed` keeps from one call to the next. With a weight of 0, only equilibria that beat the first are
/// looked for.
std::optional<Mixture> among_lcp_solutions(Run& run, const Mixture& first, std::vector<Piece>& listed,
                                           double least, const Criterion* ranking) {
  if (auto found = ranking == nullptr ? respond_in_turn(run, first) : std::nullopt) return found;
  const bool by_mip = ranking == nullptr && run.tries(Method::cbc);
  note(Method::lcp_solutions, run.state.methods);
  std::vector<std::int64_t> counts;
  if (run.plan.loop != Method::full && listed.empty()) listed = complete_hulls(run, counts);
  const std::vector<Piece>& hulls = run.plan.loop == Method::full ? run.state.approximation.pieces : listed;
  if (auto found = by_mip ? solve_by_mip(run, run.game, hulls, least) : std::nullopt) return found;

  const std::vector<Block> blocks = generated_blocks(run, hulls, ranking, /*grouped=*/least > 0);
  const Settled settled(blocks, run.players());
  const Game reduced = settled.cleared(run.game);
  GameLcp lcp(reduced, blocks, least);
  lcp.bound_costs();
  if (ranking == nullptr) return solve_by_branching(run, lcp);
  Criterion criterion = *ranking;
  for (int i = 0; i < run.players(); ++i) settled.clear(i, criterion.function.means[i]);
  // The criterion has pruned the blocks, so the first equilibrium may be worse in what they all agree on.
  Sum known = rank_of(reduced, criterion, first.profile);
  for (int i = 0; i < run.players(); ++i) {
    std::vector<double> cost = ranking->function.means[i];
    if (ranking->welfare) add_scaled(cost, 1, run.game.players[i].cost);
    known.add(settled.extra_cost(i, cost, first.profile.means[i]));
  }
  // A gain within rounding error would only trade the first equilibrium for a less exact copy.
  const double cutoff = least == 0 ? known.value - tol::cancellation * known.size : infinity;
  const auto watch = watch_selection(run, least, least == 0 ? &first : nullptr,
                                     [&](std::span<const double> point) { return lcp.mixture(point); });
  const Search search =
      run.oracle.search(make_problem(lcp.problem()), lcp.cost(criterion), /*any=*/false, cutoff, watch);
  if (search.solutions.empty()) return least == 0 ? std::optional(first) : std::nullopt;
  if (search.unbounded()) refuse_unbounded_criterion();
  return lcp.mixture(search.solutions.back().point);
}

/// For a game with quadratic leaders whose equilibria cannot all be searched.
Finding without_hulls(Run& run, const Mixture& first) {
  if (run.options.selection != Selection::any) refuse_selection(run.game);
  if (!run.options.pure) return {first, {}};
  if (auto pure = respond_in_turn(run, first)) return {std::move(*pure), {}};
  throw Stopped(
      StopCause::undecided,
      "the game has a mixed equilibrium, and the search found no pure one. With quadratic leaders, it can "
      "prove that there is none only in a price-coupled game, or where each product has an integer factor");
}

}  // namespace

Oracle::Watch watch_selection(Run& run, double least, const Mixture* known,
                              std::function<Mixture(std::span<const double>)> mixture_at) {
  // Other weights leave out equilibria that the user's question includes.
  if (least != 0 && least != 1) return {};
  return [&run, known, mixture_at = std::move(mixture_at)](const Search& search, double bound) {
    if (search.solutions.empty() && known == nullptr) return;
    Incumbent& best = run.state.incumbent;
    best = {search.solutions.empty() ? *known : mixture_at(search.solutions.back().point),
            std::vector<double>(run.players()), search.cutoff - bound};
    run.state.journal.outlook = {shown_value(run, best.mixture.profile), best.gap};
  };
}

Finding refine(Run& run, const Mixture& first, const SubgameSolver& solve_subgame) {
  const auto play = [&](const Mixture& mixture) {
    return realize(run.game, run.oracle.systems(), mixture, run.plan.careful);
  };
  const std::optional<Criterion> ranking = criterion_of(run);
  const Criterion* criterion = ranking ? &*ranking : nullptr;
  const bool is_quadratic = quadratic_player(run.game) != nullptr;
  if (run.options.pure && criterion == nullptr && play(first).pure()) return {first, {}};
  if (const auto joint = run.plan.has(Method::joint_search) ? joint_problem(run) : nullptr) {
    std::optional<Mixture> pure = criterion == nullptr ? respond_in_turn(run, first) : std::nullopt;
    if (!pure && run.tries(Method::joint_search)) pure = search_jointly(run, joint, criterion);
    return pure ? Finding{std::move(*pure), {}} : Finding{{}, {ProofKind::only_mixed, -1, {}, 0}};
  }
  const bool has_faces = run.plan.has(Method::optimal_faces);
  if (!has_faces && !run.plan.has(Method::lcp_solutions)) return without_hulls(run, first);
  std::vector<Piece> hulls;
  const auto with_weight = [&](double least) {
    return has_faces ? on_optimal_faces(run, first, solve_subgame, least, criterion)
                     : among_lcp_solutions(run, first, hulls, least, criterion);
  };
  if (run.options.pure) {
    if (auto pure = with_weight(1)) return {std::move(*pure), {}};
    return {{}, {ProofKind::only_mixed, -1, {}, 0}};
  }
  Mixture best = criterion != nullptr ? with_weight(0).value() : first;
  const auto is_ray = [&](const Share& share) {
    return share.weight == 0 && (is_quadratic || !share.polyhedron.empty());
  };
  const auto has_ray = [&](const auto& shares) { return std::any_of(shares.begin(), shares.end(), is_ray); };
  if (std::none_of(best.shares.begin(), best.shares.end(), has_ray) || !play(best).limit)
    return {std::move(best), {}};
  for (const double least : {1e-2, tol::real_probability}) {
    auto attained = with_weight(least);
    if (!attained) continue;
    if (criterion == nullptr) return {std::move(*attained), {}};
    const Sum target = rank_of(run.game, *criterion, best.profile);
    const Sum rank = rank_of(run.game, *criterion, attained->profile);
    if (rank.value <= target.value + tol::tie * (rank.size + target.size)) return {std::move(*attained), {}};
  }
  return {std::move(best), {}};
}

void refuse_selection(const Game& game) {
  throw InputError(
      "--select-* needs linear leaders or a price-coupled game, but '" + quadratic_player(game)->name +
      "' has a quadratic objective, and the players do not meet through cleared prices alone. Solve it "
      "without --select-*. With --pure it works only in a game without markets, in which each product of two "
      "variables has an integer factor and a bounded one");
}

void refuse_unbounded_criterion() {
  throw UnboundedCriterion(
      "the game has equilibria, but none is the best: the selection criterion is unbounded over them");
}

}  // namespace nasp
