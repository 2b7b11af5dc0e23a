#include "core/solver/planning.hpp"

#include "core/base/error.hpp"
#include "core/model/integer_followers.hpp"
#include "core/select/refinement.hpp"

namespace nasp {
namespace {

std::vector<Method> restricted_for(const Game& game, Restricted choice, const Plan& plan) {
  if (choice == Restricted::lp && !plan.coupling) {
    throw InputError(std::string("--restricted lp does not apply to this game: ") +
                     (has_direct_interactions(game)
                          ? "a player's costs depend on another's variables"
                          : "a price does not multiply exactly what its market clears") +
                     ". Use auto, lemke, branch or mip");
  }
  if (choice == Restricted::lp ||
      (choice == Restricted::automatic && plan.coupling && plan.loop != Method::sgm))
    return {Method::clearing_lp};
  if (choice == Restricted::branch) return {Method::lcp_branching};
  return {choice == Restricted::mip ? Method::cbc : Method::lemke, Method::lcp_branching};
}

std::vector<Method> refinement_for(const Game& game, const SolveOptions& options, const Plan& plan) {
  const bool is_curved = quadratic_player(game) != nullptr;
  std::vector<Method> methods;
  const auto add = [&](Method method, bool applies) {
    if (applies) methods.push_back(method);
  };
  if (plan.coupling) {
    // Any nudge moves the optimum of a quadratic, and points come only slowly near it. A cut on a position
    // can drop points but not polyhedra.
    add(Method::nudges, !is_curved);
    add(Method::positions, options.pure && !is_curved && plan.loop == Method::best_responses);
    add(Method::optimal_faces, true);
    return methods;
  }
  add(Method::turns, game.markets.empty());
  add(Method::joint_search, options.pure && game.markets.empty());
  add(Method::cbc, !is_curved && options.restricted == Restricted::mip);
  add(Method::lcp_solutions, !is_curved);
  return methods;
}

/// It is well below the tolerance, so that totals are accurate even where objectives cancel.
double least_gain_for(double tolerance, bool is_exact) {
  if (is_exact) tolerance = std::min(tolerance, tol::default_regret);
  return tolerance * std::clamp(100 * tolerance, 1e-4, 0.5);
}

void refuse_hulls(const SolveOptions& options) {
  if (options.algorithm != Algorithm::automatic || options.restricted != Restricted::automatic) {
    throw InputError(
        std::string(options.algorithm != Algorithm::automatic ? "--algorithm" : "--restricted") +
        " chooses a method that works on each leader's own hull, and leaders who share followers or "
        "constraints have none. Leave it at auto");
  }
}

}  // namespace

Plan plan_for(const Game& game, const SolveOptions& options) {
  constexpr std::array loops{Method::best_responses, Method::inner, Method::full, Method::sgm};
  Plan plan{price_coupling(game), loops.at(static_cast<std::size_t>(options.algorithm)), {}, {}};
  plan.restricted = restricted_for(game, options.restricted, plan);
  plan.refinement = refinement_for(game, options, plan);
  // Ranking equilibria needs exact prices, whatever the tolerance.
  plan.least_gain = least_gain_for(options.tolerance, options.pure || options.selection != Selection::any);
  for (const Player& player : game.players) {
    const Follower* follower = integer_follower(player);
    if (follower != nullptr && (plan.loop == Method::inner || plan.loop == Method::full)) {
      throw InputError("--algorithm " + std::string(method_names.at(static_cast<std::size_t>(plan.loop))) +
                       " lists polyhedra, but the follower '" + follower->name + "' of '" + player.name +
                       "' has integer variables. Use --algorithm auto");
    }
    plan.lists = plan.lists && follower == nullptr && player.lifted.empty();
  }
  if (const Player* player = quadratic_player(game)) {
    // The other algorithms, and the search of all equilibria of a general game, work on polyhedral hulls.
    if (plan.loop != Method::best_responses) {
      throw InputError("--algorithm " + std::string(method_names.at(static_cast<std::size_t>(plan.loop))) +
                       " needs linear leaders, but '" + player->name +
                       "' has a quadratic objective. Use --algorithm auto");
    }
    if (options.selection != Selection::any && !plan.coupling && !options.pure) refuse_selection(game);
    plan.polishes = !is_separable(game);
  }
  return plan;
}

Plan plan_for_commons(const SolveOptions& options) {
  refuse_hulls(options);
  if (options.selection != Selection::any && !options.pure) {
    throw InputError(
        "--select-* needs --pure where leaders share followers or constraints, as no method can search all "
        "mixed equilibria of such a game");
  }
  Plan plan;
  if (options.selection == Selection::any) plan.refinement.push_back(Method::turns);
  if (!options.pure) plan.refinement.push_back(Method::mixing);
  plan.refinement.push_back(Method::cells);
  if (!options.pure) plan.refinement.push_back(Method::undercutting);
  // Mixing may need endless strategies to be exact, whereas the cells tell exactly whether one is pure.
  plan.least_gain =
      options.pure ? least_gain_for(options.tolerance, /*is_exact=*/true) : 0.9 * options.tolerance;
  return plan;
}

Plan plan_for_policy(const SolveOptions& options) {
  refuse_hulls(options);
  if (options.selection != Selection::any) {
    throw InputError(
        "--select-* does not apply to a policy game, as no method can search all of its equilibria. --seed "
        "starts from other values, and may lead to another");
  }
  Plan plan;
  plan.refinement = {Method::turns, options.pure ? Method::least_regret : Method::mixing};
  plan.least_gain = 0.9 * options.turnover_tolerance;
  return plan;
}

Plan carefully(Plan plan, const SolveOptions& options) {
  std::erase(plan.restricted, Method::cbc);
  std::erase(plan.refinement, Method::cbc);
  plan.careful = true;
  plan.least_gain = least_gain_for(options.tolerance, /*is_exact=*/true);
  return plan;
}

Plan for_subgames(Plan plan) {
  plan.restricted = {Method::clearing_lp};
  // A subgame differs from the game by a nudge or a cut, which any margin could hide.
  plan.least_gain = tol::accumulated;
  return plan;
}

FarLimits far_limits_for(const Game& loose, const SolveOptions& options, bool screens_sizes) {
  // The best equilibrium may lie at a far limit, and the other algorithms are to give the true hulls.
  if (options.selection != Selection::any || options.algorithm != Algorithm::automatic)
    return FarLimits::kept;
  // In other games, it can take exponential time to learn that a far limit binds. A quadratic leader's search
  // can take longer still to narrow down so wide a range.
  const bool is_first = price_coupling(loose) || (screens_sizes && quadratic_player(loose) != nullptr);
  return is_first ? FarLimits::dropped_first : FarLimits::dropped_last;
}

}  // namespace nasp
