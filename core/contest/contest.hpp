#pragma once

#include "core/contest/supports.hpp"
#include "core/search/optima.hpp"

namespace nasp {

/// Asks for a leader's best strategy against the others' strategies.
struct Ask {
  int leader = 0;
  std::vector<double> from;  ///< One of its strategies. On a plateau of its cost, it may stay there.
  double radius = infinity;  ///< If it is finite, no choice moves farther, and no integer at all.
  double pull = 0;           ///< The cost gains this times the square of each one's move.
};

/// A game as the loops of this folder see it: only through its payoffs and best responses. Values are about
/// `typical_size`, and costs about 1.
class Contest {
 public:
  Contest() = default;
  Contest(const Contest&) = delete;
  Contest& operator=(const Contest&) = delete;
  virtual ~Contest() = default;

  [[nodiscard]] virtual std::span<const Variable> variables(int leader) const = 0;
  /// What a leader's gain is a share of, at this cost.
  [[nodiscard]] virtual double stake(int leader, double cost) const = 0;
  /// The number of variables of the market that each answer has to clear anew, if there is one.
  [[nodiscard]] virtual double effort() const { return 0; }
  /// Mixing gives up at so many strategies of all leaders, twice as many rounds, or twice their square in
  /// combinations.
  [[nodiscard]] virtual int most_points() const { return 100; }
  /// For each combination, each leader's cost; or nothing if the combination is not feasible.
  virtual std::vector<std::vector<double>> costs(std::span<const SupportPoint> combinations) = 0;
  virtual std::vector<Optimum> respond(const Strategies& strategies, std::span<const Ask> asks) = 0;
  /// Tells that all leaders will be asked to respond to each of these, so that ranks may work on all at once.
  virtual void foresee(std::span<const Strategies> /*coming*/) {}
};

}  // namespace nasp
