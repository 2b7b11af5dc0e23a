#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// Solves a subgame, and adds to `hulls` what that takes.
using SubgameSolver = std::function<Finding(const Subgame& subgame, Approximation& hulls)>;

/// From any equilibrium to the one that the options ask for: pure, the best, and if possible not a limit.
/// Throws InputError if no equilibrium is the best, as the criterion is unbounded.
Finding refine(Run& run, const Mixture& first, const SubgameSolver& solve_subgame);

// The methods of refine().

/// For price-coupled games, whose equilibria are all pairs of a primal and a dual optimum. All of them are
/// searched for one in which each polyhedron in use has at least the weight `least`; with a criterion, for
/// the best. A weight of 0 needs a criterion, and always gives an equilibrium, which may be a limit.
std::optional<Mixture> on_optimal_faces(Run& run, const Mixture& first, const SubgameSolver& solve_subgame,
                                        double least, const Criterion* criterion);

/// Of all prices at which the mixture's strategies are an equilibrium, those with the least cost . prices.
/// The mixture's own prices must be among them. Throws InputError if there is no least.
///
/// Each strategy that a player could turn to is a linear constraint on the prices. They are added as best
/// responses find them.
std::vector<double> best_prices(Run& run, const Mixture& mixture, std::span<const double> cost);

/// A pure equilibrium of a price-coupled game at the prices of the equilibrium `first`, or the proof that
/// there is none. With a criterion, which must rank strategies, it is the best, and `watched` says whether to
/// report the best so far. Nothing is returned if the search does not apply, runs long, or meets a near tie.
std::optional<Finding> pure_by_positions(Run& run, const Mixture& first, const SubgameSolver& solve_subgame,
                                         const Criterion* criterion, bool watched);

/// The pure strategies of all players as one problem, in which each player's cost is linear. No hull is
/// listed. The game must have no markets. Null is returned unless each product of two variables in a leader's
/// objective has an integer factor and a bounded one.
std::shared_ptr<const Problem> joint_problem(const Run& run);

/// A pure equilibrium in that problem, and with a criterion the best one; or nothing if there is none.
std::optional<Mixture> search_jointly(Run& run, const std::shared_ptr<const Problem>& problem,
                                      const Criterion* criterion);

/// For a search of the best equilibrium in which each polyhedron has the weight `least`: keeps the run's
/// incumbent and outlook up to date. `mixture_at` reads the search's points, and `known` is what its cutoff
/// stands for at first.
Oracle::Watch watch_selection(Run& run, double least, const Mixture* known,
                              std::function<Mixture(std::span<const double>)> mixture_at);

/// For a game with a quadratic leader that is not price-coupled.
[[noreturn]] void refuse_selection(const Game& game);
[[noreturn]] void refuse_unbounded_criterion();

}  // namespace nasp
