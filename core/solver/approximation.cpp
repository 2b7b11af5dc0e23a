#include "core/solver/approximation.hpp"

#include <numeric>
#include <set>
#include <utility>

#include "core/prepare/integers.hpp"
#include "core/restricted/averaging.hpp"
#include "core/restricted/polish.hpp"
#include "core/restricted/restricted.hpp"
#include "core/solver/exploration.hpp"
#include "core/solver/planning.hpp"
#include "core/solver/sgm.hpp"

namespace nasp {
namespace {

Finding disproved_by(ProofKind kind, int player) { return {{}, {kind, player, {}, 0}}; }

bool adds_points(const Run& run) { return run.plan.loop == Method::best_responses; }

double bytes_of(const std::vector<Piece>& pieces) {
  std::size_t bytes = 0;
  for (const Piece& piece : pieces)
    bytes += sizeof piece + piece.polyhedron.size() + sizeof(double) * piece.values.size();
  return static_cast<double>(bytes);
}

/// Adds `count` new polyhedra to each player's hull, in the order of the options, as far as there are any.
void extend(Run& run, std::int64_t count, Approximation& hulls) {
  if (hulls.listings.empty()) {
    for (const KktSystem& system : run.oracle.systems())
      hulls.listings.push_back(start_search(system.problem));
  }
  std::set<std::pair<int, Encoding>> known;
  for (const Piece& piece : hulls.pieces) {
    if (piece.kind == PieceKind::polyhedron) known.emplace(piece.player, piece.polyhedron);
  }
  const std::size_t before = hulls.pieces.size();
  while (hulls.pieces.size() == before && !hulls.complete) {
    run.oracle.list(hulls.listings, {run.options.extend, run.options.seed, count});
    hulls.complete = true;
    for (int i = 0; i < run.players(); ++i) {
      for (const Leaf& leaf : std::exchange(hulls.listings[i].leaves, {})) {
        if (known.emplace(i, leaf.encoding).second)
          hulls.pieces.push_back({i, PieceKind::polyhedron, leaf.encoding, {}});
      }
      hulls.complete = hulls.complete && hulls.listings[i].finished();
    }
  }
  ++hulls.extensions;
}

/// A linear player without pairs is one polyhedron. The clearing LP takes that as it is, where points would
/// need a round for each vertex that matters.
bool enters_whole(const Run& run, int player) {
  const KktSystem& system = run.oracle.systems()[player];
  return run.plan.has_clearing_lp() && !run.game.markets.empty() && system.problem.pairs.empty() &&
         system.products.empty() && endless_integer(system.problem) == nullptr;
}

/// Gives each player its first pieces. That may already show that there is no equilibrium.
std::optional<Finding> start(Run& run, Approximation& hulls) {
  if (run.plan.loop == Method::full) {
    std::vector<std::int64_t> counts;
    hulls.pieces = complete_hulls(run, counts);
    hulls.complete = true;
    run.state.polyhedra = counts;
  } else if (run.plan.loop == Method::inner) {
    extend(run, run.options.extend_count, hulls);
  } else {
    const Mixture idle{std::vector<std::vector<Share>>(run.players()), zero_profile(run.game)};
    std::vector<Query> queries = run.oracle.queries(idle.profile);
    // Where players do not meet, these responses are the answer.
    if (is_separable(run.game)) {
      for (Query& query : queries) query.checked_above = -infinity;
    }
    std::vector<Response> responses = respond_from(run, idle, queries);
    const auto unbounded = hopelessly_unbounded(run, responses);
    for (int i = 0; i < run.players(); ++i) {
      hulls.bounds.push_back(static_cast<const KnownBound&>(responses[i]));
      if (!enters_whole(run, i) || responses[i].solutions.empty()) continue;
      hulls.pieces.push_back({i, PieceKind::polyhedron, {}, {}});
      responses[i].solutions.clear();
    }
    add_responses(responses, /*whole=*/false, hulls.pieces);
    for (int i = 0; i < run.players(); ++i) {
      for (auto& ray : cancelling_rays(run.oracle.systems()[i]))
        hulls.pieces.push_back({i, PieceKind::ray, {}, std::move(ray)});
    }
    if (unbounded) return disproved_by(ProofKind::unbounded_player, *unbounded);
  }
  const std::vector<std::int64_t> counts = count_polyhedra(hulls.pieces, run.players());
  const auto empty = std::find(counts.begin(), counts.end(), 0);
  if (empty == counts.end()) return std::nullopt;
  return disproved_by(ProofKind::infeasible_player, static_cast<int>(empty - counts.begin()));
}

/// What the best responses to a mixture show.
struct Examination {
  Deviations deviations;
  std::optional<Finding> answer;
};

/// Adds the deviations from a mixture to the hulls.
Examination examine(Run& run, const Mixture& mixture, Approximation& hulls) {
  const bool is_own_game = run.subgame == nullptr;
  Examination seen{find_deviations(run, mixture, hulls.bounds), std::nullopt};
  if (is_own_game) record_round(run, mixture, seen.deviations);
  if (const auto player = is_own_game ? hopelessly_unbounded(run, seen.deviations.responses) : std::nullopt) {
    seen.answer = disproved_by(ProofKind::unbounded_player, *player);
  } else if (seen.deviations.largest == 0) {
    seen.answer = {mixture, {}};
  } else {
    add_responses(seen.deviations.responses, !adds_points(run), hulls.pieces);
  }
  return seen;
}

/// Adds a little of each best deviation to the mixture, so that its faces take those in.
void lean(const Run& run, const std::vector<Response>& responses, Mixture& mixture) {
  constexpr double weight = 1.0 / 64;
  for (int i = 0; i < run.players(); ++i) {
    if (responses[i].solutions.empty()) continue;
    const auto& [encoding, point, ray] = responses[i].solutions.back();
    Share share{ray.empty() ? weight : 0, std::vector<double>(point.size()), encoding};
    add_scaled(share.amount, weight, ray.empty() ? point : ray);
    const std::vector<double> cost = unit_costs(run.game.players[i], mixture.profile);
    add_scaled(mixture.profile.means[i], 1, variable_values(run.oracle.systems()[i], share.amount, cost));
    mixture.shares[i].push_back(std::move(share));
  }
}

/// Polishes the mixture, and again with the deviations from that, for as long as the regret falls by half.
/// Returns the answer if that shows one.
std::optional<Finding> examine_polished(Run& run, Mixture mixture, Approximation& hulls) {
  // A ray shows a price that has moved too far. It takes another try, with the deviations that moved it.
  int tries_with_rays = 4;
  for (double last = infinity; auto polished = polish(run, mixture);) {
    const Examination seen = examine(run, *polished, hulls);
    if (seen.answer) return seen.answer;
    add_support(*polished, hulls.pieces);
    const double regret =
        std::accumulate(seen.deviations.regrets.begin(), seen.deviations.regrets.end(), 0.0);
    if (regret == infinity ? tries_with_rays-- == 0 : regret > 0.5 * std::exchange(last, regret)) break;
    mixture.profile.prices = polished->profile.prices;
    if (regret < infinity) mixture = std::move(*polished);
    lean(run, seen.deviations.responses, mixture);
  }
  return std::nullopt;
}

/// Whether the clearing LP mixes the blocks of a quadratic player. That comes near an equilibrium quickly,
/// but with too many points to polish on the way.
bool mixes_curved_blocks(const Run& run) {
  bool mixes = false;
  for (int i = 0; i < run.players(); ++i)
    mixes = mixes || (run.oracle.decomposition(i) != nullptr && !run.game.players[i].lifted.empty());
  return mixes && run.plan.has_clearing_lp();
}

/// One round of the paper's algorithm 2. It returns the answer, or leaves the hulls larger.
std::optional<Finding> iterate(Run& run, Approximation& hulls) {
  const bool is_own_game = run.subgame == nullptr;
  Finding restricted = solve_restricted(run, run.game, hulls);
  if (quadratic_player(run.game) != nullptr) stop_if_diverging(run, restricted);
  if (restricted.exists()) {
    const std::size_t before = hulls.pieces.size();
    const bool polishes_last = run.plan.polishes && mixes_curved_blocks(run);
    if (run.plan.polishes && !polishes_last) {
      note(Method::polishing, run.state.methods);
      if (auto answer = examine_polished(run, restricted.mixture, hulls)) return answer;
    }
    const Examination seen = examine(run, restricted.mixture, hulls);
    // A deviation that the hulls already hold is rounding error, and the certificate judges it.
    std::optional<Finding> found = !seen.answer && hulls.pieces.size() == before ? restricted : seen.answer;
    // Newton's method would take far longer on a larger game than the loop has.
    constexpr int most_polished = 4000;
    const auto add_size = [](int size, const KktSystem& system) { return size + system.primal; };
    if (!polishes_last || !found || !found->exists() ||
        std::accumulate(run.oracle.systems().begin(), run.oracle.systems().end(), 0, add_size) >
            most_polished)
      return found;
    note(Method::polishing, run.state.methods);
    return examine_polished(run, averaged(run, found->mixture), hulls).value_or(*found);
  }
  if (!run.plan.lists && restricted.proof.kind == ProofKind::exhaustion) {
    if (const auto player = always_unbounded(run, hulls.pieces))
      return disproved_by(ProofKind::unbounded_player, *player);
    restricted = imbalance_of(run, hulls.pieces).value_or(restricted);
  }
  if (restricted.proof.kind == ProofKind::arbitrage || hulls.complete) return restricted;
  if (restricted.proof.kind == ProofKind::imbalance && (adds_points(run) || !is_own_game)) {
    const Deviations relief = find_relief(run, restricted, hulls.bounds);
    if (!add_responses(relief.responses, !adds_points(run), hulls.pieces)) return restricted;
  } else if (!run.plan.lists) {
    add_responses(explore(run, hulls), /*whole=*/false, hulls.pieces);
  } else {
    // Nothing tells which polyhedra are missing. Doubling their number bounds the rounds spent on guesses.
    extend(run,
           adds_points(run) ? std::int64_t{4} << std::min(hulls.extensions, 40) : run.options.extend_count,
           hulls);
  }
  if (is_own_game) record_round(run, {}, {{}, {}, infinity});
  return std::nullopt;
}

}  // namespace

Finding approximate(Run& run) {
  while (true) {
    // A step works on a copy, so that the state is whole whenever it is stored.
    run.oracle.require_memory(2 * bytes_of(run.state.approximation.pieces));
    Approximation next = run.state.approximation;
    auto finding = run.plan.loop == Method::sgm ? sample(run, next)
                   : next.pieces.empty()        ? start(run, next)
                                                : iterate(run, next);
    run.state.approximation = std::move(next);
    for (const Round& round : std::exchange(run.rounds, {})) run.state.rounds.push_back(round);
    if (finding) return std::move(*finding);
    run.oracle.commit();
  }
}

Finding approximate(const Run& run, const Subgame& subgame, Approximation& hulls) {
  const Plan plan = for_subgames(run.plan);
  Run inner{subgame.game, run.options, plan, run.oracle, run.state, &subgame, {}, {}, {}};
  while (true) {
    if (auto finding = iterate(inner, hulls)) return std::move(*finding);
  }
}

void record_round(Run& run, const Mixture& mixture, const Deviations& deviations) {
  Attempt& state = run.state;
  const std::vector<std::int64_t> counts = count_polyhedra(state.approximation.pieces, run.players());
  run.rounds.push_back({std::accumulate(counts.begin(), counts.end(), std::int64_t{0}), deviations.largest});
  if (mixture.shares.empty() || deviations.largest > state.candidate_regret) return;
  state.candidate = mixture;
  state.candidate_regrets = deviations.regrets;
  state.candidate_regret = deviations.largest;
}

}  // namespace nasp
