#include "core/search/oracle.hpp"

#include <map>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/base/random.hpp"
#include "core/check/ledger.hpp"
#include "core/lp/curvature.hpp"
#include "core/model/integer_followers.hpp"
#include "core/model/working.hpp"
#include "core/prepare/conditions.hpp"
#include "core/prepare/convexify.hpp"
#include "core/prepare/gauges.hpp"
#include "core/prepare/integers.hpp"
#include "core/prepare/presolve.hpp"
#include "core/tree/division.hpp"

namespace nasp {
namespace {

/// The nodes of one task: some hundredths of a second. It depends on the problem alone, as tasks start cold
/// and so steer the search. The sparse LP of a large player takes longest to start, beside its nodes.
std::int64_t budget_for(const Problem& problem, Aim aim) {
  // Most nodes of a joint search need no LP.
  if (!problem.rivals.empty() || !problem.commons.empty()) return 1500;
  const Polyhedron& lp = problem.lpcc.relaxation;
  const auto work = std::ssize(lp.entries) + 10 * std::ssize(lp.rows) + 200;
  return std::max<std::int64_t>(aim == Aim::best_response || aim == Aim::least_curve ? 400 : 100,
                                2'000'000 / work);
}

Fingerprint hash_of(std::uint64_t problem, std::span<const double> cost, double cutoff) {
  Fingerprint hash;
  for (const double value : cost) hash.number(value);
  return hash.word(problem).number(cutoff);
}

/// Sets the last column, which stands for the products. A ray stays one if they are linear along it, and
/// becomes a fall in that column alone if they bend down. If they bend up, it gives way to a point far enough
/// along it to beat the cutoff well.
void lift(const KktSystem& system, const Query& query, Solution& solution) {
  const std::vector<Product>& products = system.products;
  auto& [encoding, point, ray] = solution;
  const double bend = ray.empty() ? 0 : evaluate(products, ray).beyond(tol::solved);
  if (bend < 0 && query.cost.back() > 0) {
    std::fill(ray.begin(), ray.end(), 0);
    ray.back() = -1;
  } else if (bend != 0) {
    const double cost = dot(query.cost, point).value;
    const double fall = std::isinf(query.cutoff) ? 0 : 2 * (std::abs(cost) + std::abs(query.cutoff));
    const double distance = std::max(typical_size / max_norm(ray), fall / -dot(query.cost, ray).value);
    add_scaled(point, whole_distance(system.problem, ray, distance), ray);
    ray.clear();
  } else if (!ray.empty()) {
    ray.back() = slope_of(products, point, ray).beyond(tol::solved);
  }
  point.back() = lifted_value(products, point);
}

/// The response with its points over the primal columns.
Response lifted(const KktSystem& system, const Query& query, Response response) {
  for (Solution& solution : response.solutions) {
    solution.point.resize(query.cost.size());
    if (!solution.ray.empty()) solution.ray.resize(query.cost.size());
    if (!system.products.empty()) lift(system, query, solution);
    const double norm = max_norm(solution.ray);
    for (double& move : solution.ray) move /= norm;
  }
  return response;
}

void refuse_listing(const Game& game) {
  for (const Player& player : game.players) {
    if (const Follower* follower = integer_follower(player)) {
      throw InputError(fmt::format(
          "player '{}': its follower '{}' has integer variables, and this choice among the game's equilibria "
          "would have to list its polyhedra. Solve it without --pure, --select-* and --ranges",
          player.name, follower->name));
    }
  }
}

}  // namespace

Oracle::Oracle(const Game& game, const std::vector<KktSystem>& systems, const Resources& resources,
               Journal& journal, bool careful, double memory_limit)
    : game_(game),
      systems_(systems),
      executor_(resources.executor),
      journal_(journal),
      stop_(resources.stop),
      careful_(careful),
      saved_(resources.progressed),
      memory_limit_(memory_limit) {
  for (int i = 0, followers = 0; i < length(systems); followers += length(game.players[i++].integer_parts)) {
    hashes_.push_back(Fingerprint().word(fingerprint(systems[i].problem)).word(i).value());
    Problem problem = presolved(game.players[i], systems[i], /*duality=*/!careful);
    problem.quadratic = convexify(game.players[i], systems[i], problem.lpcc.relaxation);
    if (!careful) match_conditions(game.players[i], systems[i], problem);
    add_integer_followers(game.players[i], systems[i], followers, problem.lpcc);
    presolved_.push_back(make_problem(std::move(problem)));
    // The nodes of a search limit the concave columns, so a checkpoint has to have the same ones.
    if (!presolved_[i]->quadratic.concave.empty())
      hashes_[i] = Fingerprint().word(hashes_[i]).word(presolved_[i]->hash).value();
    // A player who is asked only once loses little if its blocks' points break a row.
    const bool hopes = game.markets.empty() && game.players[i].interactions.empty();
    decompositions_.push_back(careful ? nullptr
                                      : Decomposition::of(*presolved_[i], systems[i].primal,
                                                          length(game.players[i].constraints), hopes));
  }
  for (std::size_t k = 0; k < journal.entries.size(); ++k) {
    if (journal.entries[k].key != JournalEntry::unclaimed) positions_[journal.entries[k].key] = k;
    is_migrating_ = is_migrating_ || journal.entries[k].key == JournalEntry::unclaimed;
  }
}

void Oracle::share_journal() {
  for (std::size_t i = 0; i < hashes_.size(); ++i)
    hashes_[i] = Fingerprint().word(hashes_[i]).word(presolved_[i]->hash).value();
}

std::vector<Query> Oracle::queries(const Profile& profile) const {
  std::vector<Query> all;
  for (int i = 0; i < length(systems_); ++i) {
    const Player& player = game_.players[i];
    all.push_back({i, column_costs(systems_[i], unit_costs(player, profile)), infinity,
                   evaluate(player.external, profile).value});
  }
  return all;
}

std::vector<Response> Oracle::respond(const std::vector<Query>& queries) {
  const auto whole_question = [&](const Query& query) {
    Question asked = question(query, Aim::best_response);
    asked.watch = [&](const Search& search, double bound) {
      const double sign = game_.players[query.player].maximizes ? -1 : 1;
      journal_.outlook = {sign * (query.constant + search.cutoff), search.cutoff - bound};
    };
    return asked;
  };
  std::vector<Question> questions;
  std::vector<std::size_t> starts{0};
  for (const Query& query : queries) {
    std::ranges::move(block_questions(query), std::back_inserter(questions));
    if (questions.size() == starts.back()) questions.push_back(whole_question(query));
    starts.push_back(questions.size());
  }
  finish(questions);
  std::vector<Response> responses;
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const auto own = std::span(questions).subspan(starts[k], starts[k + 1] - starts[k]);
    std::optional<Response> response = composed(queries[k], own);
    if (!response && own.size() > 1) finish({whole_question(queries[k])});
    responses.push_back(lifted(systems_[queries[k].player], queries[k],
                               response ? std::move(*response) : found_for(queries[k])));
  }
  return responses;
}

std::vector<Response> Oracle::so_far(const std::vector<Query>& queries) {
  std::vector<Response> responses;
  for (const Query& query : queries) {
    std::optional<Response> response = composed(query, block_questions(query));
    responses.push_back(
        lifted(systems_[query.player], query, response ? std::move(*response) : found_for(query)));
  }
  return responses;
}

Response Oracle::found_for(const Query& query) {
  const JournalEntry& found = journal_.entries[question(query, Aim::best_response).entry];
  return {{query.cost, proved_bound(found), found.search.ledger}, found.search.solutions};
}

std::optional<Response> Oracle::composed(const Query& query, std::span<const Question> questions) {
  if (questions.size() < 2) return std::nullopt;
  std::vector<const JournalEntry*> searches;
  for (const Question& asked : questions) searches.push_back(&journal_.entries[asked.entry]);
  return decompositions_[query.player]->compose(query, searches);
}

std::vector<Oracle::Question> Oracle::block_questions(const Query& query) {
  const Decomposition* split = decomposition(query.player);
  // A migrated search of the whole problem goes on as it is.
  if (split == nullptr || !query.rows.empty() || is_migrating_) return {};
  // The blocks do not know whether their points add up to a deviation, so only the certificate checks them.
  const bool checks = query.checked_above == -infinity;
  const std::vector<std::vector<double>> costs = split->blocks.costs(query.cost).of_blocks;
  std::vector<Question> questions;
  for (std::size_t b = 0; b < costs.size(); ++b) {
    const std::shared_ptr<const Problem>& block = split->problems[b];
    Task root = task_for(block, block->link < 0 ? Aim::best_response : Aim::least_curve, costs[b]);
    if (checks) root.goal.checked_above = -infinity;
    const auto key =
        hash_of(block->hash, costs[b], root.goal.checked_above).word(query.player).word(b).value();
    questions.push_back(
        {std::move(root), entry(key, [&] { return with_replies(block->lpcc, infinity); }), {}});
  }
  return questions;
}

void Oracle::list(std::vector<Search>& listings, const Listing& listing) {
  refuse_listing(game_);
  std::vector<Question> questions;
  for (int i = 0; i < length(listings); ++i) {
    const auto key = Fingerprint().word(hashes_[i]).word(listings[i].nodes).word(listing.most).value();
    questions.push_back({task_for(make_problem(systems_[i].problem), Aim::all_polyhedra, {}),
                         entry(key, [&] { return listings[i]; }),
                         {}});
    questions.back().root.goal.listing = listing;
  }
  finish(questions);
  for (std::size_t i = 0; i < listings.size(); ++i) listings[i] = journal_.entries[questions[i].entry].search;
}

std::vector<std::vector<Leaf>> Oracle::enumerate(const std::vector<Query>& queries) {
  refuse_listing(game_);
  std::vector<Question> questions;
  questions.reserve(queries.size());
  for (const Query& query : queries) questions.push_back(question(query, Aim::all_polyhedra));
  finish(questions);
  std::vector<std::vector<Leaf>> leaves;
  for (const Question& asked : questions) {
    leaves.push_back(journal_.entries[asked.entry].search.leaves);
    std::sort(leaves.back().begin(), leaves.back().end(),
              [](const Leaf& a, const Leaf& b) { return a.encoding < b.encoding; });
  }
  return leaves;
}

Search Oracle::search(const std::shared_ptr<const Problem>& problem, std::span<const double> cost, bool any,
                      double cutoff, const Watch& watch, const Encoding& first) {
  Task root = task_for(problem, any ? Aim::any_point : Aim::least_cost, cost);
  const auto key = hash_of(root.problem->hash, cost, cutoff).word(any ? 1 : 0).value();
  const std::size_t at = entry(key, [&] {
    Search start = with_replies(problem->lpcc, cutoff);
    if (!first.empty()) start.open.front().encoding = first;
    return start;
  });
  finish({{std::move(root), at, watch}});
  return journal_.entries[at].search;
}

Search Oracle::checked_search(const Searched& problem, std::span<const double> cost, double cutoff) {
  Task root = task_for(make_problem(problem.lpcc), Aim::least_cost, cost);
  root.goal.checked_above = -infinity;
  const auto key = hash_of(check::subject_of(problem, cost), cost, cutoff).value();
  const std::size_t at = entry(key, [&] { return start_search(problem.lpcc, cutoff); });
  finish({{std::move(root), at, {}}});
  return journal_.entries[at].search;
}

Search Oracle::with_replies(const Lpcc& problem, double cutoff) const {
  Search search = start_search(problem, cutoff);
  for (const KnownReply& reply : journal_.replies) {
    if (std::ranges::count(problem.followers, reply.follower, &IntegerFollower::number) > 0)
      remember(reply, search.replies, Search::replies_kept);
  }
  return search;
}

void Oracle::finish(const std::vector<Question>& questions) {
  // A ticket is the number of a part, counted from this call on, and of its question.
  const auto count = std::ssize(questions);
  std::vector<std::int64_t> oldest(count);
  std::iota(oldest.begin(), oldest.end(), 0);
  std::map<std::int64_t, Search> early;
  std::deque<Task> queue;
  std::vector<double> held(count);
  double bytes = 0;
  const auto hand_out = [&](std::int64_t k, std::size_t under_way) {
    const Question& asked = questions[k];
    JournalEntry& found = journal_.entries[asked.entry];
    cut_parts(asked.root.goal, found);
    for (std::size_t p = under_way; p < found.parts.size(); ++p) {
      Task& task = queue.emplace_back(asked.root);
      task.ticket = oldest[k] + count * static_cast<std::int64_t>(p);
      task.search = found.parts[p];
      if (task.goal.listing.pauses()) task.goal.listing.most -= std::ssize(found.search.leaves);
    }
    if (asked.watch && found.search.nodes > 0 && !found.parts.empty())
      asked.watch(found.search, proved_bound(found));
    bytes -= std::exchange(held[k], bytes_held(found));
    require_memory(bytes += held[k], asked.root.goal.aim == Aim::all_polyhedra ? Use::hulls : Use::nodes);
  };
  for (std::int64_t k = 0; k < count; ++k) hand_out(k, 0);
  executor_.run(queue, stop_, [&](std::int64_t ticket, Search outcome) {
    const std::int64_t k = ticket % count;
    JournalEntry& found = journal_.entries[questions[k].entry];
    early[ticket] = std::move(outcome);
    while (auto next = early.extract(oldest[k])) {
      const std::size_t others = found.parts.size() - 1;
      journal_.nodes += next.mapped().nodes;
      merge_part(questions[k].root.goal, std::move(next.mapped()), found);
      oldest[k] += count;
      if (found.parts.size() < others) {
        oldest[k] += count * static_cast<std::int64_t>(others);
        std::erase_if(queue, [&](const Task& task) { return task.ticket % count == k; });
      }
      hand_out(k, found.parts.size());
      saved_();
    }
  });
  journal_.outlook = {};
}

void Oracle::commit() {
  for (JournalEntry& found : std::exchange(journal_.entries, {})) {
    for (KnownReply& reply : found.search.replies)
      remember(std::move(reply), journal_.replies, systems_.size() * Search::replies_kept);
  }
  journal_.outlook = {};
  positions_.clear();
  is_migrating_ = false;
  saved_();
}

void Oracle::require_memory(double bytes, Use use) const {
  if (bytes <= memory_limit_ * 1e6) return;
  throw Stopped(
      StopCause::memory,
      fmt::format(
          "{} need at least {:.3g} MB, over the limit of {:g} MB. Resume with a larger --memory-limit{}",
          use == Use::hulls ? "the hulls" : "the open nodes of the search", bytes / 1e6, memory_limit_,
          use == Use::hulls ? ", or use --algorithm auto without --pure or --select-*, which lists "
                              "polyhedra only when it must"
                            : ""));
}

std::size_t Oracle::entry(std::uint64_t key, const std::function<Search()>& start) {
  const auto [position, added] = positions_.try_emplace(key, positions_.size());
  if (position->second == journal_.entries.size()) journal_.entries.push_back({key, start(), {}});
  if (added) journal_.entries[position->second].key = key;
  return position->second;
}

Oracle::Question Oracle::question(const Query& query, Aim aim) {
  const bool lists = aim == Aim::all_polyhedra;
  const Lpcc& problem = systems_[query.player].problem;
  Fingerprint key = hash_of(hashes_[query.player], query.cost, query.cutoff).word(lists ? 1 : 0);
  std::shared_ptr<const Problem> target = presolved_[query.player];
  if (lists && systems_[query.player].products.empty()) {
    target = make_problem(problem);
  } else if (!query.rows.empty()) {
    Lpcc narrowed = target->lpcc;
    for (const Constraint& row : query.rows) narrowed.relaxation.add_row(row.terms, row.range());
    target = make_problem(std::move(narrowed));
    key.word(target->hash);
  }
  Task root = task_for(std::move(target), aim, query.cost);
  root.goal.checked_above = query.checked_above;
  return {std::move(root),
          entry(key.value(), [&] { return with_replies(presolved_[query.player]->lpcc, query.cutoff); }),
          {}};
}

Task Oracle::task_for(std::shared_ptr<const Problem> problem, Aim aim, std::span<const double> cost) const {
  const std::int64_t budget = budget_for(*problem, aim);
  if (const IntegerColumn* endless = aim == Aim::all_polyhedra ? endless_integer(problem->lpcc) : nullptr)
    refuse(*endless, "this solve would have to list them");
  return {0, std::move(problem), {cost.begin(), cost.end()}, {aim, budget}, careful_, {}};
}

}  // namespace nasp
