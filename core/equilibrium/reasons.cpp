#include "core/equilibrium/reasons.hpp"

#include <fmt/format.h>

namespace nasp {

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most = 5;
  const std::size_t shown = names.size() > most + 1 ? most : names.size();
  std::string text;
  for (std::size_t k = 0; k < shown; ++k) {
    if (k > 0) text += k + 1 == names.size() ? " and " : ", ";
    text += names[k];
  }
  return shown < names.size() ? fmt::format("{} and {} others", text, names.size() - shown) : text;
}

std::string reason_of(const Game& game, const Proof& proof) {
  switch (proof.kind) {
    case ProofKind::infeasible_player:
      return fmt::format(
          "player '{}' has no feasible strategy: no {} meets its constraints",
          game.players[proof.player].name,
          game.players[proof.player].followers.empty() ? "choice" : "optimal response of its followers");
    case ProofKind::unbounded_player:
      return fmt::format("player '{}' is unbounded: it can improve without end, whatever the others do",
                         game.players[proof.player].name);
    case ProofKind::imbalance: {
      std::vector<std::string> names;
      for (std::size_t m = 0; m < proof.weights.size(); ++m) {
        if (proof.weights[m] != 0) names.push_back("'" + game.markets[m].name + "'");
      }
      return fmt::format(
          "the markets cannot clear: under all strategies, supply and demand in {} are at least {:.6g} units "
          "apart",
          listed(names), proof.gap);
    }
    case ProofKind::arbitrage:
      return game.markets.empty()
                 ? "a player is unbounded: it can improve without end, whatever the others do"
                 : "at all prices some player is unbounded: it can improve without end";
    case ProofKind::exhaustion:
      return game.markets.empty() ? "against all strategies some player gains by deviating, or is unbounded; "
                                    "the complete hulls were searched"
                                  : "no prices and strategies clear the markets and leave no player a gain; "
                                    "the complete hulls were searched";
    case ProofKind::only_mixed:
      return "no equilibrium is pure, though a mixed one exists";
    case ProofKind::infeasible_game:
      return "no strategies and optimal responses of the followers keep the constraints of all leaders";
    case ProofKind::none_pure:
      return "no equilibrium is pure; a mixed one may exist";
    case ProofKind::none:
      break;
  }
  return "";
}

Result result_of(const Stopped& stop, const SolveOptions& options) {
  Result result;
  result.status = stop.cause() == StopCause::time_limit  ? Status::time_limit
                  : stop.cause() == StopCause::undecided ? Status::undecided
                                                         : Status::interrupted;
  if (*stop.what() != '\0') {
    result.reason = stop.what();
  } else if (stop.cause() == StopCause::time_limit) {
    result.reason = fmt::format("the time limit of {:g} s ran out", options.time_limit);
  } else if (stop.cause() == StopCause::memory) {
    result.reason = fmt::format(
        "the solve needs more memory than the limit of {:g} MB. Resume with a larger "
        "--memory-limit",
        options.memory_limit);
  } else {
    result.reason = "the solve was interrupted";
  }
  return result;
}

}  // namespace nasp
