#pragma once

#include "core/certify/strategies.hpp"
#include "core/restricted/run.hpp"

namespace nasp {

/// A working game, prepared for solving under some options.
class Solver {
 public:
  /// The arguments must outlive the solver. Throws InputError if the options do not apply to the game.
  Solver(const Game& game, const SolveOptions& options, const Resources& resources);

  [[nodiscard]] const std::vector<KktSystem>& systems() const { return systems_; }

  /// Takes an attempt through its remaining stages, to a certified result. Throws NumericalError if the
  /// answer fails its certificate.
  Result finish(SolveState& state) const;

  /// The check of every claim that there is no equilibrium. A proof without a short witness takes a careful
  /// solve of its own by the default algorithm, which is kept in the state's `recheck`.
  Certificate certify_absence(const Proof& proof, Oracle& asked, SolveState& state) const;

  [[nodiscard]] Oracle oracle(Journal& journal, bool careful) const;

 private:
  /// Like finish(), but leaves a proof of no equilibrium unchecked.
  Result search(Attempt& attempt, Oracle& oracle) const;

  const Game& game_;
  const SolveOptions& options_;
  const Resources& resources_;
  Plan plan_;
  std::vector<KktSystem> systems_;
};

}  // namespace nasp
