#include "core/solver/attempt.hpp"

#include "core/base/error.hpp"
#include "core/check/certificate.hpp"
#include "core/equilibrium/reasons.hpp"
#include "core/select/refinement.hpp"
#include "core/solver/approximation.hpp"
#include "core/solver/sgm.hpp"

namespace nasp {
namespace {

Restricted back_end(const Game& game, const SolveOptions& options, bool price_coupled) {
  if (options.restricted == Restricted::lp && !price_coupled) {
    throw InputError(std::string("--restricted lp does not apply to this game: ") +
                     (has_direct_interactions(game)
                          ? "a player's costs depend on another's variables"
                          : "a price does not multiply exactly what its market clears") +
                     ". Use auto, lemke, branch or mip");
  }
  if (options.restricted != Restricted::automatic) return options.restricted;
  return price_coupled && options.algorithm != Algorithm::sgm ? Restricted::lp : Restricted::lemke;
}

/// The other algorithms, and the search of all equilibria of a general game, work on polyhedral hulls.
void require_fitting_options(const Game& game, const SolveOptions& options, bool price_coupled) {
  const Player* player = quadratic_player(game);
  if (player == nullptr) return;
  const std::string cause = "'" + player->name + "' has a quadratic objective";
  if (options.algorithm != Algorithm::automatic) {
    const char* name = options.algorithm == Algorithm::inner  ? "inner"
                       : options.algorithm == Algorithm::full ? "full"
                                                              : "sgm";
    throw InputError(std::string("--algorithm ") + name + " needs linear leaders, but " + cause +
                     ". Use --algorithm auto");
  }
  if (options.selection != Selection::any && !price_coupled && !options.pure) refuse_selection(game);
}

/// Whether Nash's theorem promises an equilibrium: no markets, and hulls that are bounded and not empty.
bool must_have_equilibrium(const Game& game) {
  const auto is_boxed = [](const Variable& variable) {
    return std::isfinite(variable.bounds.upper - variable.bounds.lower);
  };
  return game.markets.empty() &&
         std::all_of(game.players.begin(), game.players.end(), [&](const Player& player) {
           return std::all_of(player.variables.begin(),
                              player.variables.end() - (player.lifted.empty() ? 0 : 1), is_boxed);
         });
}

}  // namespace

Solver::Solver(const Game& game, const SolveOptions& options, const Resources& resources)
    : game_(game),
      options_(options),
      resources_(resources),
      coupling_(price_coupling(game)),
      restricted_(back_end(game, options, coupling_.has_value())) {
  require_fitting_options(game, options, coupling_.has_value());
  for (const Player& player : game.players)
    systems_.push_back(kkt_system(player, /*pool=*/restricted_ == Restricted::lp));
}

Oracle Solver::oracle(Journal& journal, bool careful) const {
  return {game_,           systems_, resources_.executor,   journal,
          resources_.stop, careful,  resources_.progressed, options_.memory_limit};
}

Result Solver::search(Attempt& attempt) const {
  Oracle asked = oracle(attempt.journal, attempt.careful);
  Run run{game_, options_, coupling_, restricted_, asked, attempt, {}, {}, {}};
  const bool exact = options_.algorithm != Algorithm::sgm;
  if (attempt.stage == Stage::approximate) {
    attempt.finding = exact ? approximate(run) : sample(run);
    attempt.stage = Stage::refine;
    asked.commit();
  }
  if (attempt.stage == Stage::refine) {
    const auto solve_variant = [&](const Game& variant, Approximation& hulls) {
      return approximate_variant(run, variant, hulls);
    };
    if (exact && attempt.finding.exists())
      attempt.finding = refine(run, attempt.finding.mixture, solve_variant);
    attempt.stage = Stage::certify;
    asked.commit();
  }
  Result result;
  if (!attempt.finding.exists()) {
    result.status = Status::no_equilibrium;
    result.proof = attempt.finding.proof;
    result.reason = reason_of(game_, result.proof);
    return result;
  }
  const Play play = realize(game_, systems_, attempt.finding.mixture, attempt.careful);
  if (options_.pure && !play.pure()) throw NumericalError("the pure equilibrium found is mixed");
  std::vector<double> regrets;
  result.status = Status::equilibrium;
  result.certificate = certify_equilibrium(game_, play, options_.tolerance, asked, regrets);
  if (!result.certificate.passed) throw NumericalError(result.certificate.method);
  describe(game_, play, regrets, result);
  return result;
}

Result Solver::finish(Attempt& attempt, Attempt& recheck) const {
  Result result = search(attempt);
  if (result.status == Status::equilibrium) return result;
  result.certificate = certify_absence(result.proof, attempt.journal, recheck);
  if (!result.certificate.passed) throw NumericalError(result.certificate.method);
  return result;
}

std::optional<Certificate> Solver::certify_witness(const Proof& proof, Journal& journal) const {
  Oracle asked = oracle(journal, /*careful=*/false);
  return certify_proof(game_, proof, asked);
}

Certificate Solver::certify_absence(const Proof& proof, Journal& journal, Attempt& recheck) const {
  if (auto certificate = certify_witness(proof, journal)) return *certificate;
  SolveOptions plain;
  plain.pure = options_.pure || proof.kind == ProofKind::only_mixed;
  plain.memory_limit = options_.memory_limit;
  recheck.careful = true;
  try {
    const Solver second(game_, plain, resources_);
    const Result again = second.search(recheck);
    if (again.status == Status::equilibrium) return {false, "the game does have an equilibrium"};
    if (auto witness = second.certify_witness(again.proof, recheck.journal)) {
      if (!witness->passed) return *witness;
    } else if (again.proof.kind != ProofKind::only_mixed && must_have_equilibrium(game_)) {
      return {false, "the search found no equilibrium of a bounded game, which must have one"};
    }
  } catch (const NumericalError& error) {
    return {false, error.what()};
  }
  return {true, "a second, careful solve proves it again"};
}

void describe(const Game& game, const Play& play, std::span<const double> regrets, Result& result) {
  const Profile profile = play.profile();
  result.players.resize(game.players.size());
  for (int i = 0; i < length(game.players); ++i) {
    PlayerResult& player = result.players[i];
    for (const Variable& variable : game.players[i].variables) player.variables.push_back(variable.name);
    player.mean = profile.means[i];
    player.support = play.strategies[i];
    player.objective = (game.players[i].maximizes ? -1 : 1) * expected_cost(game, i, profile) + 0.0;
    player.regret = regrets[i];
  }
  for (std::size_t m = 0; m < game.markets.size(); ++m)
    result.prices.push_back({game.markets[m].name, play.prices[m]});
  result.pure = play.pure();
  result.limit = play.limit;
}

}  // namespace nasp
