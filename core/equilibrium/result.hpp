#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/linear.hpp"

namespace [[gnu::visibility("default")]] nasp {

enum class Status : std::uint8_t {
  equilibrium,
  no_equilibrium,
  time_limit,
  interrupted,
  numerical_failure,
  error,
  undecided  ///< Neither an equilibrium nor a proof was found, as can be with quadratic leaders or commons.
};

struct SupportPoint {
  double probability = 0;
  std::vector<double> values;  ///< Of the leader's and its followers' variables.
  bool operator==(const SupportPoint&) const = default;
};

using Strategy = std::vector<SupportPoint>;

/// The expected value of one of a player's definitions.
struct DefinitionMean {
  std::string name;
  double mean = 0;
};

struct PlayerResult {
  std::string name;
  /// Under Algorithm::full the non-empty polyhedra, before pruning; otherwise those that the hull drew on.
  std::int64_t polyhedra = 0;
  /// The fields below are filled for an equilibrium, or for the best candidate of a solve that was stopped.
  std::vector<std::string> variables;
  std::vector<double> mean;
  Strategy support;
  double objective = 0;  ///< Expected, in the player's own sense.
  double regret = 0;     ///< What its best deviation gains; infinite along a ray.
  std::vector<DefinitionMean> definitions = {};
};

struct Price {
  std::string name;
  double value = 0;
};

/// What the common followers do at one combination of the leaders' pure strategies.
struct CommonResponse {
  std::vector<int> strategies;  ///< For each player, an index into its support.
  std::vector<double> values;   ///< Of Result::common_variables.
};

enum class ProofKind : std::uint8_t {
  none,
  infeasible_player,  ///< `player` has no strategy.
  unbounded_player,   ///< `player` gains without end, whatever the others do.
  imbalance,          ///< weights . (excess supply) < 0 for all strategies, so the markets never clear.
  arbitrage,          ///< At all prices, some player gains without end.
  exhaustion,         ///< The game over the complete hulls has no equilibrium.
  only_mixed,         ///< No equilibrium is pure.
  infeasible_game,    ///< No strategies of a game with commons keep all constraints together.
  none_pure,          ///< A game with commons has no pure equilibrium. It may have a mixed one.
};

/// Why there is no equilibrium.
struct Proof {
  ProofKind kind = ProofKind::none;
  int player = -1;
  std::vector<double> weights;  ///< One a market, each at most 1 in size.
  double gap = 0;               ///< The least total imbalance of the markets.

  /// Whether it shows that no strategies fit at all, which stays true if the players lose some.
  [[nodiscard]] bool is_infeasibility() const {
    return kind == ProofKind::infeasible_player || kind == ProofKind::imbalance;
  }
};

/// The check of an answer against the game. Errors are relative to the size of their terms.
struct Certificate {
  bool passed = false;
  std::string method;  ///< What was checked or, if it failed, what is wrong.
  double constraint_error = 0;
  double follower_error = 0;
  double market_error = 0;
  double regret = 0;  ///< The largest, relative to what its deviation changes.
  double tolerance = 0;
  /// Whether the checker, which shares no code with the search, has confirmed every step behind the answer.
  /// If not, `method` says what is trusted. It says nothing of whether a selected equilibrium is the best.
  bool independent = false;
};

/// One round of the inner-approximation loop.
struct Round {
  std::int64_t polyhedra = 0;
  double regret =
      infinity;  ///< The largest relative one; infinite if the restricted game had no equilibrium.
};

/// What the leaders' strategies in a policy game come to for one of them, in expectation.
struct Account {
  double objective = 0;
  double tonnes = 0;  ///< Of the generators that it governs or owns.
  /// Weighted by a government's loads, or by a firm's output. NaN without any.
  double mean_price = 0;
  std::vector<double> energy;  ///< What those generators supply in all hours, for each carrier.
};

struct PolicyOutcome {
  std::vector<Account> players;
  double tonnes = 0;           ///< Of all generators, also those without a leader.
  std::vector<double> energy;  ///< Likewise.
  double trickle =
      0;  ///< The energy that the buses themselves supply or take under the tie rule. It is not stored.
};

/// What a leader of a policy game could do instead, while the others keep their strategies.
struct Prospect {
  std::vector<double> values;   ///< Some hundred of its instrument in rising order, with all that it plays.
  std::vector<double> payoffs;  ///< At each of those.
  Interval flat;  ///< The least and the greatest value whose payoff is within 1e-7 of turnover of the best.
  /// Against an instrument of 0: the rise in all other generators' tonnes over the fall in its own. NaN if
  /// its own do not fall.
  double leakage = 0;
};

/// It is filled in for a policy game that has ended with strategies, unless it was stopped.
struct PolicyResult {
  double turnover = 0;
  std::vector<std::string> carriers;
  PolicyOutcome played;
  PolicyOutcome no_policy;  ///< With all instruments at 0.
  /// With each carbon price at the sum of the damages, and each markup at 0. It has no players if no leader
  /// is a government.
  PolicyOutcome cooperative;
  double cooperative_price = 0;     ///< That sum.
  std::vector<Prospect> prospects;  ///< One for each player.

  [[nodiscard]] bool empty() const { return played.players.empty(); }
};

struct Result {
  Status status = Status::error;
  std::string reason;  ///< In plain words, for every status but `equilibrium`.
  bool pure = false;
  /// The equilibrium exists only as a limit; the support holds a far point of tiny probability.
  bool limit = false;
  double seconds = 0;
  std::vector<Price> prices;
  std::vector<PlayerResult> players;
  Proof proof;
  Certificate certificate;
  std::vector<Round> rounds;
  /// Of a solve that was stopped, a proved bound on how much better than these strategies the best are: in
  /// the criterion of a selection, or else in the objectives of players who do not meet. Otherwise infinite.
  double gap = infinity;
  /// The methods that ran, fallbacks included, in the order of their first use.
  std::vector<std::string> methods = {};
  /// The variables and prices of the common followers by their full names, if the result has strategies.
  std::vector<std::string> common_variables = {};
  /// One for each combination of the players' pure strategies, if there are common followers.
  std::vector<CommonResponse> responses = {};
  /// In a game with commons or a policy game whose strategies are not exact: no leader can gain more than
  /// this, in the units of its objective. Otherwise infinite.
  double epsilon = infinity;
  PolicyResult policy = {};

  [[nodiscard]] bool decided() const {
    return status == Status::equilibrium || status == Status::no_equilibrium;
  }
  [[nodiscard]] bool has_strategies() const { return !players.empty() && !players.front().support.empty(); }
  /// The sum of the players' objectives.
  [[nodiscard]] double total() const {
    double sum = 0;
    for (const PlayerResult& player : players) sum += player.objective;
    return sum;
  }
};

}  // namespace nasp
