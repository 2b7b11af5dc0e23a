#include "core/select/refinement.hpp"

#include "core/base/error.hpp"
#include "core/certify/strategies.hpp"
#include "core/check/regret.hpp"
#include "core/select/joint_strategies.hpp"
#include "core/select/turns.hpp"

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
  const bool is_curved = quadratic_player(run.game) != nullptr;
  if (run.options.pure && criterion == nullptr && play(first).pure()) return {first, {}};
  if (const auto joint =
          run.plan.has(Method::joint_search) ? JointStrategies::of(run.game, run.oracle) : std::nullopt) {
    std::optional<Mixture> pure = criterion == nullptr ? respond_in_turn(run, first) : std::nullopt;
    if (!pure && run.tries(Method::joint_search)) pure = joint->find(run, criterion);
    return pure ? Finding{std::move(*pure), {}} : Finding{{}, {ProofKind::only_mixed, -1, {}, 0}};
  }
  const bool has_faces = run.plan.has(Method::optimal_faces);
  if (!has_faces && !run.plan.has(Method::lcp_solutions)) return without_hulls(run, first);
  const auto equilibria =
      has_faces ? optimal_faces(run, *run.plan.coupling, first, solve_subgame) : lcp_solutions(run, first);
  if (run.options.pure) {
    if (auto pure = equilibria->with_weight(1, criterion)) return {std::move(*pure), {}};
    return {{}, {ProofKind::only_mixed, -1, {}, 0}};
  }
  Mixture best = criterion != nullptr ? equilibria->best(*criterion) : first;
  const auto is_ray = [&](const Share& share) {
    return share.weight == 0 && (is_curved || !share.polyhedron.empty());
  };
  const auto has_ray = [&](const auto& shares) { return std::any_of(shares.begin(), shares.end(), is_ray); };
  if (std::none_of(best.shares.begin(), best.shares.end(), has_ray) || !play(best).limit)
    return {std::move(best), {}};
  for (const double least : {1e-2, tol::real_probability}) {
    auto attained = equilibria->with_weight(least, criterion);
    if (!attained) continue;
    if (criterion == nullptr) return {std::move(*attained), {}};
    const Sum target = rank_of(run.game, *criterion, best.profile);
    const Sum rank = rank_of(run.game, *criterion, attained->profile);
    if (rank.value <= target.value + tol::tie * (rank.size + target.size)) return {std::move(*attained), {}};
  }
  return {std::move(best), {}};
}

Sum rank_of(const Game& game, const Criterion& criterion, const Profile& profile) {
  Sum rank = dot(criterion.function.prices, profile.prices);
  const auto add = [&](Sum part) { rank = {rank.value + part.value, rank.size + part.size}; };
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    add(dot(criterion.function.means[i], profile.means[i]));
    if (criterion.welfare) add(RegretEvaluator(game.players[i], profile, profile.means[i]).value());
  }
  return rank;
}

void refuse_selection(const Game& game) {
  throw InputError(
      "--select-* needs linear leaders or a price-coupled game, but '" + quadratic_player(game)->name +
      "' has a quadratic objective, and the players do not meet through cleared prices alone. Solve it "
      "without --select-*. With --pure it works only in a game without markets, in which each product of two "
      "variables has an integer factor and a bounded one");
}

void refuse_unbounded_criterion() {
  throw InputError(
      "the game has equilibria, but none is the best: the selection criterion is unbounded over them");
}

}  // namespace nasp
