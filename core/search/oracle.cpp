#include "core/search/oracle.hpp"

#include <fmt/core.h>

#include "core/base/random.hpp"

namespace nasp {
namespace {

/// The nodes of one slice of a search: about a tenth of a second, after which its state can be stored.
/// It depends on the problem alone, as slices start cold and so steer the search.
std::int64_t slice_of(const Lpcc& problem) {
  const auto work = std::ssize(problem.relaxation.entries) + 10 * std::ssize(problem.relaxation.rows) + 200;
  return std::max<std::int64_t>(200, 4'000'000 / work);
}

Fingerprint print_of(std::uint64_t problem, std::span<const double> cost, double cutoff) {
  Fingerprint print;
  for (const double value : cost) print.number(value);
  return print.word(problem).number(cutoff);
}

}  // namespace

Oracle::Oracle(const Game& game, const std::vector<KktSystem>& systems, Executor& executor, Journal& journal,
               const Stop& stop, bool careful, std::function<void()> saved, double memory_limit)
    : game_(game),
      systems_(systems),
      executor_(executor),
      journal_(journal),
      stop_(stop),
      careful_(careful),
      saved_(std::move(saved)),
      memory_limit_(memory_limit) {
  for (const KktSystem& system : systems)
    prints_.push_back(Fingerprint().word(fingerprint(system.problem)).word(prints_.size()).value());
  for (std::size_t k = 0; k < journal.entries.size(); ++k) {
    if (journal.entries[k].key != JournalEntry::unclaimed) positions_[journal.entries[k].key] = k;
  }
}

Query Oracle::query(int player, const Profile& profile, double cutoff) const {
  return {player, column_costs(systems_[player], unit_costs(game_.players[player], profile)), cutoff};
}

std::vector<Query> Oracle::queries(const Profile& profile) const {
  std::vector<Query> all(systems_.size());
  for (int i = 0; i < length(all); ++i) all[i] = query(i, profile);
  return all;
}

std::vector<Response> Oracle::respond(const std::vector<Query>& queries) {
  std::vector<Task> tasks;
  std::vector<std::size_t> entries;
  for (const Query& query : queries) {
    tasks.push_back(task_for(query.player));
    tasks.back().cost = query.cost;
    entries.push_back(entry(tasks.back(), query.cutoff));
  }
  finish(std::move(tasks), entries);
  std::vector<Response> responses;
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const Search& search = journal_.entries[entries[k]].search;
    responses.push_back({search.solutions, search.cutoff});
    for (Solution& solution : responses.back().solutions) {
      solution.point.resize(queries[k].cost.size());
      if (solution.ray.empty()) continue;
      solution.ray.resize(queries[k].cost.size());
      const double norm = max_norm(solution.ray);
      for (double& move : solution.ray) move /= norm;
    }
  }
  return responses;
}

std::vector<Search> Oracle::list(const std::vector<Search>& listings, const Listing& listing) {
  std::vector<Task> tasks;
  std::vector<std::size_t> entries;
  for (int player = 0; player < length(listings); ++player) {
    Task& task = tasks.emplace_back(task_for(player));
    task.lists = true;
    task.listing = listing;
    const auto key =
        Fingerprint().word(prints_[player]).word(listings[player].nodes).word(listing.most).value();
    entries.push_back(entry(key, [&] { return listings[player]; }));
  }
  finish(std::move(tasks), entries);
  std::vector<Search> advanced;
  advanced.reserve(entries.size());
  for (const std::size_t at : entries) advanced.push_back(journal_.entries[at].search);
  return advanced;
}

void Oracle::finish(std::vector<Task> tasks, const std::vector<std::size_t>& entries) {
  std::vector<std::size_t> pending = entries;
  while (true) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < tasks.size(); ++k) {
      const Search& search = journal_.entries[pending[k]].search;
      if (search.finished() || std::ssize(search.leaves) >= tasks[k].listing.most) continue;
      tasks[k].search = search;
      std::swap(tasks[kept], tasks[k]);
      pending[kept++] = pending[k];
    }
    tasks.resize(kept);
    if (tasks.empty()) return;
    executor_.run(systems_, tasks, stop_, [&](std::size_t k, Search search) {
      journal_.nodes += search.nodes - tasks[k].search.nodes;
      journal_.entries[pending[k]].search = std::move(search);
      save();
    });
  }
}

std::vector<std::vector<Leaf>> Oracle::enumerate(const std::vector<Query>& queries) {
  std::vector<Task> roots;
  std::vector<std::size_t> entries;
  for (const Query& query : queries) {
    Task& root = roots.emplace_back(task_for(query.player));
    root.lists = true;
    root.cost = query.cost;
    entries.push_back(entry(root, query.cutoff));
  }
  while (enumerate_some(roots, entries)) {
  }
  std::vector<std::vector<Leaf>> leaves;
  for (const std::size_t at : entries) {
    leaves.push_back(journal_.entries[at].search.leaves);
    std::sort(leaves.back().begin(), leaves.back().end(),
              [](const Leaf& a, const Leaf& b) { return a.encoding < b.encoding; });
  }
  return leaves;
}

/// Hands out open subtrees, one a task. A subtree stays open in the journal until its task is back.
bool Oracle::enumerate_some(const std::vector<Task>& roots, const std::vector<std::size_t>& entries) {
  const int width = executor_.width();
  std::vector<Task> tasks;
  std::vector<std::size_t> owners;
  double bytes = 0;
  for (std::size_t k = 0; k < roots.size(); ++k) {
    const Search& search = journal_.entries[entries[k]].search;
    bytes += length(search.leaves) * (200.0 + 4.0 * length(systems_[roots[k].player].problem.pairs));
    for (int n = std::max(0, length(search.open) - 64 * width); n < length(search.open); ++n) {
      tasks.push_back(roots[k]);
      tasks.back().search = {{search.open[n]}, search.cutoff, {}, {}, 0};
      owners.push_back(entries[k]);
    }
  }
  require_memory(bytes);
  if (tasks.empty()) return false;
  // Short tasks split the trees quickly while some ranks have none.
  if (length(tasks) < 2 * width - 1) {
    for (Task& task : tasks) task.budget = 64;
  }
  executor_.run(systems_, tasks, stop_, [&](std::size_t k, Search part) {
    Search& whole = journal_.entries[owners[k]].search;
    std::erase_if(whole.open,
                  [&](const Node& node) { return node.encoding == tasks[k].search.open[0].encoding; });
    std::move(part.open.begin(), part.open.end(), std::back_inserter(whole.open));
    std::move(part.leaves.begin(), part.leaves.end(), std::back_inserter(whole.leaves));
    journal_.nodes += part.nodes;
    save();
  });
  return true;
}

Search Oracle::search(const Lpcc& problem, std::span<const double> cost, bool any, double cutoff) {
  const auto key = print_of(fingerprint(problem), cost, cutoff).word(any ? 1 : 0).value();
  Search& stored = journal_.entries[entry(key, [&] { return start_search(problem, cutoff); })].search;
  while (!stored.finished()) {
    Search next = stored;
    minimize(problem, cost, any ? Aim::any_point : Aim::least_cost, slice_of(problem), context(), next);
    journal_.nodes += next.nodes - stored.nodes;
    stored = std::move(next);
    save();
  }
  return stored;
}

void Oracle::commit() {
  journal_.entries.clear();
  positions_.clear();
  save();
}

void Oracle::require_memory(double bytes) const {
  if (bytes <= memory_limit_ * 1e6) return;
  throw Stopped(
      StopCause::memory,
      fmt::format("the hulls need at least {:.3g} MB, over the limit of {:g} MB. Resume with a larger "
                  "--memory-limit, or use --algorithm auto without --pure or --select-*, which lists "
                  "polyhedra only when it must",
                  bytes / 1e6, memory_limit_));
}

std::size_t Oracle::entry(std::uint64_t key, const std::function<Search()>& start) {
  const auto [position, added] = positions_.try_emplace(key, positions_.size());
  if (position->second == journal_.entries.size()) journal_.entries.push_back({key, start()});
  if (added) journal_.entries[position->second].key = key;
  return position->second;
}

std::size_t Oracle::entry(const Task& task, double cutoff) {
  const auto key = print_of(prints_[task.player], task.cost, cutoff).word(task.lists ? 1 : 0).value();
  return entry(key, [&] { return start_search(systems_[task.player].problem, cutoff); });
}

Task Oracle::task_for(int player) const {
  Task task;
  task.player = player;
  task.budget = slice_of(systems_[player].problem);
  task.careful = careful_;
  return task;
}

void Oracle::save() const {
  if (saved_) saved_();
}

}  // namespace nasp
