#pragma once

#include "core/equilibrium/result.hpp"
#include "core/search/optima.hpp"

namespace nasp {

/// Asks for a leader's best strategy against the others' strategies.
struct Ask {
  int leader = 0;
  std::vector<double> from;  ///< One of its strategies. On a plateau of its cost, it may stay there.
  double radius = infinity;  ///< None of the leader's own variables moves farther from that.
};

/// A game as the loops of this folder see it: only through its payoffs and best responses. Values are about
/// `typical_size`, and costs are shares of what is at stake for their leader.
class Contest {
 public:
  Contest() = default;
  Contest(const Contest&) = delete;
  Contest& operator=(const Contest&) = delete;
  virtual ~Contest() = default;

  [[nodiscard]] virtual std::span<const Variable> variables(int leader) const = 0;
  /// For each combination, each leader's cost; or nothing if the combination is not feasible.
  virtual std::vector<std::vector<double>> costs(std::span<const SupportPoint> combinations) = 0;
  virtual std::vector<Optimum> respond(std::span<const Strategy> strategies, std::span<const Ask> asks) = 0;
};

}  // namespace nasp
