#pragma once

#include "core/certify/strategies.hpp"
#include "core/restricted/run.hpp"

namespace nasp {

/// What all attempts of one solve share.
struct Resources {
  Executor& executor;
  const Stop& stop;
  std::function<void()> progressed;
};

/// A working game, prepared for solving under some options.
class Solver {
 public:
  /// The arguments must outlive the solver. Throws InputError if the options do not apply to the game.
  Solver(const Game& game, const SolveOptions& options, const Resources& resources);

  [[nodiscard]] const std::vector<KktSystem>& systems() const { return systems_; }

  /// Takes an attempt through its remaining stages, to a certified result. `recheck` is for
  /// certify_absence(). Throws NumericalError if the answer fails its certificate.
  Result finish(Attempt& attempt, Attempt& recheck) const;

  /// The check of every claim that there is no equilibrium. A proof without a short witness takes a careful
  /// solve of its own by the default algorithm, which keeps its state in `recheck`.
  Certificate certify_absence(const Proof& proof, Journal& journal, Attempt& recheck) const;

  [[nodiscard]] Oracle oracle(Journal& journal, bool careful) const;

 private:
  /// Like finish(), but leaves a proof of no equilibrium unchecked.
  Result search(Attempt& attempt) const;
  std::optional<Certificate> certify_witness(const Proof& proof, Journal& journal) const;

  const Game& game_;
  const SolveOptions& options_;
  const Resources& resources_;
  std::optional<Coupling> coupling_;
  Restricted restricted_;
  std::vector<KktSystem> systems_;
};

/// Puts the strategies, their objectives and the prices into a result.
void describe(const Game& game, const Play& play, std::span<const double> regrets, Result& result);

}  // namespace nasp
