#pragma once

#include <map>

#include "core/equilibrium/options.hpp"
#include "core/restricted/lcp.hpp"
#include "core/search/oracle.hpp"

namespace nasp {

/// What the steps of one solve share.
struct Run {
  const Game& game;
  const SolveOptions& options;
  const std::optional<Coupling>& coupling;
  Restricted restricted;  ///< Never `automatic`.
  Oracle& oracle;
  Attempt& state;
  /// The vertices and rays of each player's polyhedra, once computed.
  std::map<std::pair<int, Encoding>, Block> generated;
  /// The players' KKT systems without pools, once needed.
  std::vector<KktSystem> unpooled;
  /// Those of the step in progress. They reach the state at its end, as a resumed step has them again.
  std::vector<Round> rounds;

  [[nodiscard]] int players() const { return length(game.players); }
};

}  // namespace nasp
