#pragma once

#include <cstdint>

#include "core/model/game.hpp"

namespace [[gnu::visibility("default")]] nasp {

enum class Algorithm : std::uint8_t {
  automatic,  ///< Inner approximation by the points and rays of best responses.
  inner,      ///< The paper's algorithm 2: inner approximation by polyhedra.
  full,       ///< The paper's algorithm 1: all polyhedra at once.
  sgm,        ///< The sampled generation method, a baseline that is not exact.
};

/// How a convexified game is solved.
enum class Restricted : std::uint8_t {
  automatic,  ///< `lp` where it applies, otherwise `lemke`.
  lp,         ///< One LP. Only for games whose players meet through market prices alone.
  lemke,      ///< Lemke's method, and `branch` if that fails.
  branch,     ///< Branching on the LCP's pairs.
  mip,        ///< The LCP over Balas hulls as a MIP on Cbc, and `branch` if that finds nothing.
};

/// An order of complementarity polyhedra: by their encodings, the reverse, or shuffled by a seed.
enum class Order : std::uint8_t { seq, rseq, random };

enum class Selection : std::uint8_t { any, welfare, minimum, maximum };

struct SolveOptions {
  Algorithm algorithm = Algorithm::automatic;
  Restricted restricted = Restricted::automatic;
  Order extend = Order::rseq;
  int extend_count = 1;
  bool pure = false;
  Selection selection = Selection::any;
  Linear criterion;  ///< What Selection::minimum and Selection::maximum rank equilibria by.
  double tolerance =
      tol::default_regret;  ///< The largest regret accepted, relative to what a deviation changes.
  std::uint64_t seed = 0;
  double time_limit = infinity;  ///< Seconds of wall time, with those spent before a resume.
  double memory_limit = 4096;    ///< Megabytes that hulls and open nodes may take.
  /// In a policy game it stands for `tolerance`: the largest gain accepted, as a share of turnover.
  double turnover_tolerance = tol::default_turnover_regret;
};

/// Throws InputError for values out of range, and options that contradict each other.
void validate(const SolveOptions& options);

}  // namespace nasp
