#pragma once

#include "core/contest/contest.hpp"
#include "core/restricted/run.hpp"

namespace nasp {

/// Solves a game whose leaders share followers or constraints. It runs the methods of the plan until one has
/// an answer that passes its certificate. A subclass stands for one way to state such a game.
class ContestSolver {
 public:
  ContestSolver(const ContestSolver&) = delete;
  ContestSolver& operator=(const ContestSolver&) = delete;
  virtual ~ContestSolver() = default;

  /// The result, certified or stopped.
  Result run();

 protected:
  /// The arguments must outlive this.
  ContestSolver(const SolveOptions& options, const Resources& resources, SolveState& state, Plan plan)
      : options_(options),
        resources_(resources),
        state_(state),
        plan_(std::move(plan)),
        step_(state.rivalry) {}

  /// Plays the rounds of one step, and calls `after_round` with the state of each. False after the last.
  bool play(Contest& contest, Method method, double tolerance,
            const std::function<void(Rivalry&)>& after_round);
  void commit();

  const SolveOptions& options_;
  const Resources& resources_;
  SolveState& state_;
  Plan plan_;
  Rivalry step_;  ///< The state's, as the step in progress has changed it.

 private:
  // These two return a result only if it proves that there is no equilibrium.
  /// Gives each leader its first sample.
  virtual std::optional<Result> start() = 0;
  /// Runs a method until it has found strategies, or gives up.
  virtual std::optional<Result> search(Method method) = 0;
  /// The result with the regrets that global best responses show. The best strategies so far get those too.
  virtual Result certified(const Standing& standing) = 0;
  /// Whether the method should go on after strategies that it has found fail their certificate.
  virtual bool learns_from(const Standing& /*failed*/) { return false; }
  /// Adds what only the last result with certified regrets needs.
  virtual void complete(Result& /*result*/) {}
  /// Puts strategies without a certificate into a result.
  virtual void describe(const Standing& standing, Result& result) const = 0;
  [[nodiscard]] virtual std::string why_undecided() const = 0;

  Result decided();
  Result undecided();
};

}  // namespace nasp
