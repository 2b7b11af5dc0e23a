#pragma once

#include "core/equilibrium/piece.hpp"
#include "core/equilibrium/query.hpp"
#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"

// Everything that a solve needs in order to go on, as plain data.

namespace nasp {

/// A solution of a convexified game.
struct Mixture {
  std::vector<std::vector<Share>> shares;  ///< For each player.
  Profile profile;
};

/// An answer that is not yet certified: a mixture, or a proof that there is no equilibrium.
struct Finding {
  Mixture mixture;
  Proof proof;

  [[nodiscard]] bool exists() const { return proof.kind == ProofKind::none; }
};

/// The state of the inner-approximation loop between two rounds.
struct Approximation {
  std::vector<Piece> pieces;  ///< Of all players, in the order they were added.
  bool complete = false;      ///< Whether they make up the whole hulls.
  std::vector<Search> listings;
  int extensions = 0;
  std::vector<KnownBound> bounds;
  bool clears = false;  ///< Whether the pieces are known to clear the markets exactly.
  Basis basis;
  Profile last;
  std::vector<double> price_steps;  ///< Of Algorithm::sgm, signed.
};

/// What a stop reports from the midst of a search.
struct Incumbent {
  Mixture mixture;
  std::vector<double> regrets;  ///< Proved: none is larger.
  double gap = infinity;        ///< See Result::gap.
};

/// Strategies in a game with commons, in working units.
struct Standing {
  std::vector<Strategy> strategies;
  /// The common followers' values at each combination. The last player's strategy changes fastest.
  std::vector<std::vector<double>> responses;
  std::vector<double> regrets;
  double regret = infinity;  ///< The largest relative one.
};

/// A strategy that a leader of a game with commons keeps for its finite game.
struct Sample {
  SupportPoint point;
  int idle = 0;  ///< The rounds since it was last played.
};

/// The state of the loop of a game with commons between two steps.
struct Rivalry {
  int method = 0;  ///< The place in the plan of the one that is running.
  int round = 0;   ///< Of that method.
  std::vector<std::vector<Sample>> samples;
  Standing found;  ///< The answer of the method, once it has one.
  Standing best;   ///< The one with the least regret so far.
  /// Of a policy game that is played on typical hours: how often all hours have corrected them, and against
  /// which strategies they last did.
  int corrections = 0;
  std::vector<Strategy> corrected_at;
};

enum class Stage : std::uint8_t { approximate, refine, certify };

/// One way from the start to an answer.
struct Attempt {
  bool careful = false;  ///< Whether it does without shortcuts, as after an answer that failed its check.
  Stage stage = Stage::approximate;
  Approximation approximation;
  Finding finding;  ///< From Stage::refine on.
  Journal journal;
  std::vector<std::int64_t> polyhedra;  ///< The counts of a full enumeration.
  Mixture candidate;                    ///< The one with the least regret so far.
  std::vector<double> candidate_regrets;
  double candidate_regret = infinity;
  std::vector<Round> rounds;
  std::vector<std::string> methods;  ///< See Result::methods. They include those of earlier attempts.
  Incumbent incumbent;               ///< It goes before the candidate, and is not stored.
};

struct SolveState : Attempt {
  Rivalry rivalry;
  Attempt recheck;  ///< The second solve, by which a claim of no equilibrium is checked.
  double seconds = 0;
  /// Whether limits that stand for none have no say in the working units; see core/prepare/far_limits.hpp.
  /// False in checkpoints before format 5.
  bool finds_far_limits = true;
  /// Whether a tiny constant or a loose bound has no say in the working units either. False in checkpoints
  /// before format 7.
  bool screens_sizes = true;
  bool drops_far_limits = true;  ///< False once an answer without them has not carried over.
};

}  // namespace nasp
