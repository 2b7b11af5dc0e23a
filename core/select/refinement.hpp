#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// Solves a subgame, and adds to `hulls` what that takes.
using SubgameSolver = std::function<Finding(const Subgame& subgame, Approximation& hulls)>;

/// From any equilibrium to the one that the options ask for: pure, the best, and if possible not a limit.
/// Throws InputError if no equilibrium is the best, as the criterion is unbounded.
Finding refine(Run& run, const Mixture& first, const SubgameSolver& solve_subgame);

/// What refine() needs of a class of games. All equilibria of the game are searched.
class EquilibriumSet {
 public:
  EquilibriumSet() = default;
  EquilibriumSet(const EquilibriumSet&) = delete;
  EquilibriumSet& operator=(const EquilibriumSet&) = delete;
  virtual ~EquilibriumSet() = default;

  /// The best equilibrium, which may be a limit.
  virtual Mixture best(const Criterion& criterion) = 0;
  /// An equilibrium in which each polyhedron in use has at least this weight; with a criterion, the best.
  virtual std::optional<Mixture> with_weight(double least, const Criterion* criterion) = 0;
};

/// For price-coupled games, whose equilibria are all pairs of a primal and a dual optimum.
std::unique_ptr<EquilibriumSet> optimal_faces(Run& run, const Coupling& coupling, const Mixture& first,
                                              const SubgameSolver& solve_subgame);

/// For any game: the solutions of the LCP over the complete hulls.
std::unique_ptr<EquilibriumSet> lcp_solutions(Run& run, const Mixture& first);

/// For a search of the best equilibrium in which each polyhedron has the weight `least`: keeps the run's
/// incumbent and outlook up to date. `mixture_at` reads the search's points, and `known` is what its cutoff
/// stands for at first.
Oracle::Watch watch_selection(Run& run, double least, const Mixture* known,
                              std::function<Mixture(std::span<const double>)> mixture_at);

/// The criterion's value, with the size of its terms.
Sum rank_of(const Game& game, const Criterion& criterion, const Profile& profile);

/// For a game with a quadratic leader that is not price-coupled.
[[noreturn]] void refuse_selection(const Game& game);
[[noreturn]] void refuse_unbounded_criterion();

}  // namespace nasp
