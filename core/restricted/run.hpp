#pragma once

#include <map>

#include "core/equilibrium/options.hpp"
#include "core/restricted/lcp.hpp"
#include "core/restricted/plan.hpp"
#include "core/search/oracle.hpp"

namespace nasp {

/// A price-coupled game with other costs, or with cuts on its players' strategies.
struct Subgame {
  const Game& game;
  std::span<const Cut> cuts;
};

/// What the steps of one solve share.
struct Run {
  const Game& game;
  const SolveOptions& options;
  const Plan& plan;
  Oracle& oracle;
  Attempt& state;
  /// Is set if `game` is that of a subgame, whose rounds and answers say nothing of the user's game.
  const Subgame* subgame = nullptr;
  /// The vertices and rays of each player's polyhedra, once computed.
  std::map<std::pair<int, Encoding>, Block> generated;
  /// The players' KKT systems without pools, once needed.
  std::vector<KktSystem> unpooled;
  /// Those of the step in progress. They reach the state at its end, as a resumed step has them again.
  std::vector<Round> rounds;

  [[nodiscard]] int players() const { return length(game.players); }
  /// Whether the plan has this way to refine an equilibrium, which then counts as having run.
  [[nodiscard]] bool tries(Method method) const {
    if (plan.has(method)) note(method, state.methods);
    return plan.has(method);
  }
};

}  // namespace nasp
