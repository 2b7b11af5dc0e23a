#include "core/solver/deviations.hpp"

#include <set>
#include <tuple>

#include "core/certify/strategies.hpp"
#include "core/check/ledger.hpp"
#include "core/check/regret.hpp"

namespace nasp {
namespace {

bool nearly_equal(std::span<const double> a, std::span<const double> b, double tolerance) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [&](double x, double y) {
    return std::abs(x - y) <= tolerance * (std::abs(x) + std::abs(y));
  });
}

/// Whether a bound leaves nothing below the query's cutoff, less some slack.
bool settles(const KnownBound& bound, const Query& query, double slack) {
  return bound.least >= query.cutoff - slack && nearly_equal(query.cost, bound.cost, tol::accumulated);
}

Incumbent incumbent_after(Run& run, const Mixture& mixture, const std::vector<Query>& queries) {
  Incumbent best{mixture, std::vector<double>(mixture.shares.size())};
  const bool separable = is_separable(run.game);
  const std::vector<Response> responses = run.oracle.so_far(queries);
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const int i = queries[k].player;
    const std::vector<double> cost = unit_costs(run.game.players[i], mixture.profile);
    std::vector<double>& mean = best.mixture.profile.means[i];
    if (separable && !responses[k].solutions.empty()) {
      const Solution& found = responses[k].solutions.back();
      best.mixture.shares[i] = {{1, found.point, found.encoding}};
      mean = variable_values(run.oracle.systems()[i], found.point, cost);
    }
    if (best.mixture.shares[i].empty()) return {};
    best.regrets[i] = std::max(0.0, dot(cost, mean).value - responses[k].least);
  }
  return best;
}

/// The values of a player's link in its mixed strategy.
std::vector<double> links_in(const Run& run, int player, const Mixture& mixture) {
  const Decomposition* split = run.oracle.decomposition(player);
  const int link = split == nullptr ? -1 : split->blocks.split().link;
  std::vector<double> links;
  for (const Share& share : link < 0 ? std::span<const Share>() : mixture.shares[player]) {
    if (share.weight == 0) continue;
    const double value = share.amount[link] / share.weight;
    if (links.empty() || std::abs(links.back() - value) > sliver_at(value)) links.push_back(value);
  }
  return links;
}

/// `measure` gives a player's gain its size, and those above `least` count. The evaluators come from
/// the mixture, and with `is_played` they are those of the run's own game.
Deviations deviations_from(Run& run, const Mixture& mixture, bool is_played,
                           const std::vector<RegretEvaluator>& evaluators,
                           const std::function<double(int, Gain)>& measure, double least,
                           std::vector<KnownBound>& bounds) {
  const double resolution = 0.5 * resolution_for(run.options.tolerance);
  bounds.resize(evaluators.size());
  std::vector<Query> queries;
  for (int i = 0; i < length(evaluators); ++i) {
    Query query = evaluators[i].query(i, run.oracle.systems()[i], resolution);
    if (settles(bounds[i], query, evaluators[i].value().value - query.cutoff)) continue;
    // A search that finds no deviation may be the player's last, which the certificate then rests on.
    query.links = links_in(run, i, mixture);
    if (is_played) query.checked_above = std::nextafter(query.cutoff, -infinity);
    for (const auto& [player, row] : run.subgame != nullptr ? run.subgame->cuts : std::span<const Cut>()) {
      if (player == i) query.rows.push_back(row);
    }
    queries.push_back(std::move(query));
  }
  std::vector<Response> responses =
      is_played ? respond_from(run, mixture, queries) : run.oracle.respond(queries);
  Deviations deviations{std::vector<Response>(evaluators.size()), std::vector<double>(evaluators.size())};
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const int i = queries[k].player;
    bounds[i] = static_cast<const KnownBound&>(responses[k]);
    const Gain gain = evaluators[i].gain(run.oracle.systems()[i], responses[k]);
    const double size = measure(i, gain);
    deviations.regrets[i] = gain.amount;
    if (!(size > least)) continue;
    deviations.largest = std::max(deviations.largest, size);
    deviations.responses[i] = std::move(responses[k]);
  }
  return deviations;
}

}  // namespace

std::vector<Response> respond_from(Run& run, const Mixture& mixture, const std::vector<Query>& queries) {
  try {
    return run.oracle.respond(queries);
  } catch (const Stopped&) {
    const Stop::Scope reporting;
    // A candidate has exact regrets, which are worth more than bounds.
    if (run.state.candidate.shares.empty() || is_separable(run.game))
      run.state.incumbent = incumbent_after(run, mixture, queries);
    throw;
  }
}

Deviations find_deviations(Run& run, const Mixture& mixture, std::vector<KnownBound>& bounds) {
  const Game& game = run.game;
  const Profile& profile = mixture.profile;
  std::vector<RegretEvaluator> evaluators;
  evaluators.reserve(game.players.size());
  for (int i = 0; i < run.players(); ++i) evaluators.emplace_back(game.players[i], profile, profile.means[i]);
  const auto relative = [&](int i, Gain gain) { return gain.relative(expected_cost(game, i, profile)); };
  return deviations_from(run, mixture, run.subgame == nullptr, evaluators, relative, run.plan.least_gain,
                         bounds);
}

Deviations find_relief(Run& run, const Finding& restricted, std::vector<KnownBound>& bounds) {
  Profile costs = imbalance_costs(run.game, restricted.proof.weights);
  std::vector<RegretEvaluator> evaluators;
  evaluators.reserve(run.players());
  for (int i = 0; i < run.players(); ++i)
    evaluators.emplace_back(std::move(costs.means[i]), restricted.mixture.profile.means[i]);
  const auto share_of_gap = [&](int /*player*/, Gain gain) { return gain.amount / restricted.proof.gap; };
  return deviations_from(run, restricted.mixture, /*is_played=*/false, evaluators, share_of_gap,
                         tol::few_digits / run.players(), bounds);
}

Prover prover_of(Oracle& oracle, std::span<const KnownBound> bounds) {
  const auto respond = [&oracle, bounds](const std::vector<Query>& queries) {
    const auto is_known = [&](const Query& query) {
      const KnownBound* bound = bounds.empty() ? nullptr : &bounds[query.player];
      return bound != nullptr && settles(*bound, query, 0) &&
             check::proved_least(bound->ledger, oracle.searched(query.player), bound->cost) > -infinity;
    };
    std::vector<Query> open;
    std::copy_if(queries.begin(), queries.end(), std::back_inserter(open), std::not_fn(is_known));
    std::vector<Response> responses = oracle.respond(open);
    for (int k = 0; k < length(queries); ++k) {
      if (is_known(queries[k])) responses.insert(responses.begin() + k, {bounds[queries[k].player], {}});
    }
    return responses;
  };
  return {oracle.game(),
          oracle.systems(),
          [&oracle](int player) -> const Problem& { return oracle.searched(player); },
          respond,
          advise_by_simplex,
          [&oracle](const Searched& problem, std::span<const double> cost, double cutoff) {
            return oracle.checked_search(problem, cost, cutoff);
          }};
}

bool add_responses(const std::vector<Response>& responses, bool whole, std::vector<Piece>& pieces) {
  std::vector<std::vector<std::size_t>> owned(responses.size());
  for (std::size_t k = 0; k < pieces.size(); ++k) owned[pieces[k].player].push_back(k);
  const std::size_t before = pieces.size();
  const auto add = [&](Piece piece) {
    const auto same = [&](std::size_t k) {
      if (pieces[k].kind != piece.kind) return false;
      return whole ? pieces[k].polyhedron == piece.polyhedron
                   : nearly_equal(pieces[k].values, piece.values, tol::cancellation);
    };
    if (std::any_of(owned[piece.player].begin(), owned[piece.player].end(), same)) return;
    owned[piece.player].push_back(pieces.size());
    pieces.push_back(std::move(piece));
  };
  for (int i = 0; i < length(responses); ++i) {
    const std::vector<Solution>& solutions = responses[i].solutions;
    if (whole && !solutions.empty()) add({i, PieceKind::polyhedron, solutions.back().encoding, {}});
    for (auto solution = solutions.rbegin(); !whole && solution != solutions.rend(); ++solution) {
      add({i, PieceKind::point, solution->encoding, solution->point});
      if (!solution->ray.empty()) add({i, PieceKind::ray, solution->encoding, solution->ray});
    }
  }
  return pieces.size() > before;
}

void add_support(const Mixture& mixture, std::vector<Piece>& pieces) {
  std::vector<Response> points(mixture.shares.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const auto& [weight, amount, polyhedron] : mixture.shares[i]) {
      points[i].solutions.push_back({polyhedron, std::vector<double>(amount.size()), {}});
      add_scaled(points[i].solutions.back().point, 1 / weight, amount);
    }
  }
  add_responses(points, /*whole=*/false, pieces);
}

std::optional<int> hopelessly_unbounded(const Run& run, const std::vector<Response>& responses) {
  for (int i = 0; i < length(responses); ++i) {
    if (responses[i].solutions.empty() || responses[i].solutions.back().ray.empty()) continue;
    const Player& player = run.game.players[i];
    const std::vector<double> ray =
        variable_values(run.oracle.systems()[i], responses[i].solutions.back().ray, player.cost);
    const Sum slope = dot(player.cost, ray);
    const auto moves = [&](const Interaction& term) { return ray[term.own] != 0; };
    if (slope.value < -tol::row * slope.size &&
        std::none_of(player.interactions.begin(), player.interactions.end(), moves)) {
      return i;
    }
  }
  return std::nullopt;
}

std::vector<std::int64_t> count_polyhedra(const std::vector<Piece>& pieces, int players) {
  std::set<std::tuple<int, const Encoding&>> seen;
  std::vector<std::int64_t> counts(players);
  for (const Piece& piece : pieces) {
    if (piece.kind != PieceKind::ray && seen.emplace(piece.player, piece.polyhedron).second)
      ++counts[piece.player];
  }
  return counts;
}

}  // namespace nasp
