#pragma once

#include <functional>

#include "core/equilibrium/options.hpp"
#include "core/equilibrium/result.hpp"

namespace nasp {
class Executor;
struct KktSystem;
struct SolveState;
}  // namespace nasp

namespace [[gnu::visibility("default")]] nasp {

/// How a solve is run. None of it changes the answer, and each member may be left out.
struct Environment {
  /// Performs best responses and enumeration; by default this thread does.
  Executor* executor = nullptr;
  /// Polled often; true ends the solve with Status::interrupted.
  std::function<bool()> interrupted;
  /// Where the solve keeps its progress. A state left by a stopped solve of the same game and options resumes
  /// it, and ends in the result of an unbroken one.
  SolveState* state = nullptr;
  /// Called often, whenever the state may be stored or shown.
  std::function<void()> progressed;
  /// Receives the players' KKT systems, to which the state's hulls refer. It stays empty if the solve
  /// is stopped before it has them.
  std::vector<KktSystem>* systems = nullptr;
  /// Polled often; true ends the solve as its memory limit does. The solver itself can only estimate what its
  /// hulls and open nodes take, so this is for a caller that can measure the rest.
  std::function<bool()> out_of_memory;
};

/// Finds an equilibrium or proves that there is none, and certifies either answer.
///
/// A solve that is stopped reports its best candidate, if it has one, with that candidate's regrets.
/// Throws InputError if the options are invalid or do not apply to the game.
Result solve(const Game& game, const SolveOptions& options = {}, const Environment& environment = {});

/// Checks a result of any origin against the game; its values follow the order of the game's variables.
/// What the result says of itself is checked too, but for a name that is empty and a regret that is NaN.
/// A claim of no equilibrium without a short proof is checked by solving the game again, carefully.
Certificate verify(const Game& game, const Result& result, const SolveOptions& options = {},
                   const Environment& environment = {});

}  // namespace nasp
