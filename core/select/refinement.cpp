#include "core/select/refinement.hpp"

#include "core/base/error.hpp"
#include "core/certify/regret.hpp"
#include "core/certify/strategies.hpp"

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

}  // namespace

Finding refine(Run& run, const Mixture& first, const VariantSolver& solve_variant) {
  const auto play = [&](const Mixture& mixture) {
    return realize(run.game, run.oracle.systems(), mixture, run.state.careful);
  };
  const std::optional<Criterion> ranking = criterion_of(run);
  const Criterion* criterion = ranking ? &*ranking : nullptr;
  const auto equilibria =
      run.coupling ? optimal_faces(run, *run.coupling, first, solve_variant) : lcp_solutions(run, first);
  if (run.options.pure) {
    if (criterion == nullptr && play(first).pure()) return {first, {}};
    if (auto pure = equilibria->with_weight(1, criterion)) return {std::move(*pure), {}};
    return {{}, {ProofKind::only_mixed, -1, {}, 0}};
  }
  Mixture best = criterion != nullptr ? equilibria->best(*criterion) : first;
  const auto is_ray = [](const Share& share) { return share.weight == 0 && !share.polyhedron.empty(); };
  const auto has_ray = [&](const auto& shares) { return std::any_of(shares.begin(), shares.end(), is_ray); };
  if (std::none_of(best.shares.begin(), best.shares.end(), has_ray) || !play(best).limit)
    return {std::move(best), {}};
  for (const double least : {1e-2, 1e-6}) {
    auto attained = equilibria->with_weight(least, criterion);
    if (!attained) continue;
    if (criterion == nullptr) return {std::move(*attained), {}};
    const Sum target = rank_of(run.game, *criterion, best.profile);
    const Sum rank = rank_of(run.game, *criterion, attained->profile);
    if (rank.value <= target.value + tie * (rank.size + target.size)) return {std::move(*attained), {}};
  }
  return {std::move(best), {}};
}

Sum rank_of(const Game& game, const Criterion& criterion, const Profile& profile) {
  Sum rank = dot(criterion.function.prices, profile.prices);
  const auto add = [&](Sum part) { rank = {rank.value + part.value, rank.size + part.size}; };
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    add(dot(criterion.function.means[i], profile.means[i]));
    if (criterion.welfare) add(Standing(game.players[i], profile, profile.means[i]).value());
  }
  return rank;
}

void refuse_unbounded_criterion() {
  throw InputError(
      "the game has equilibria, but none is the best: the selection criterion is unbounded over them");
}

}  // namespace nasp
