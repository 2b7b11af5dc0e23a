#pragma once

#include <unordered_map>

#include "core/search/journal.hpp"
#include "core/search/task.hpp"

namespace nasp {

/// Asks about the strategies of a player that cost less than `cutoff`.
struct Query {
  int player = 0;
  std::vector<double> cost;  ///< Of its primal columns.
  double cutoff = infinity;
};

struct Response {
  std::vector<Solution> solutions;  ///< Improving ones, the best last, over the primal columns.
  double least = infinity;          ///< No strategy costs less. It is the cutoff if there is no solution.
};

/// Answers the loop's questions about the players' feasible sets. It cuts them into tasks for an executor,
/// and keeps their progress in a journal.
class Oracle {
 public:
  /// `saved` is called whenever the journal may be stored. `memory_limit` is in megabytes.
  Oracle(const Game& game, const std::vector<KktSystem>& systems, Executor& executor, Journal& journal,
         const Stop& stop, bool careful, std::function<void()> saved = {}, double memory_limit = infinity);

  [[nodiscard]] const std::vector<KktSystem>& systems() const { return systems_; }
  [[nodiscard]] Context context() const { return {&stop_, careful_}; }

  /// A query at the player's unit costs under `profile`.
  [[nodiscard]] Query query(int player, const Profile& profile, double cutoff = infinity) const;

  /// One such query for each player.
  [[nodiscard]] std::vector<Query> queries(const Profile& profile) const;

  std::vector<Response> respond(const std::vector<Query>& queries);

  /// For each query, the polyhedra with a point that costs at most its cutoff, ordered by their encodings.
  std::vector<std::vector<Leaf>> enumerate(const std::vector<Query>& queries);

  /// Goes on with one enumeration a player, until each has `listing.most` leaves or is finished.
  std::vector<Search> list(const std::vector<Search>& listings, const Listing& listing);

  /// Finishes the search of any problem on this rank; see minimize().
  Search search(const Lpcc& problem, std::span<const double> cost, bool any, double cutoff = infinity);

  /// Ends a step: the state now holds its outcome, so its searches are forgotten.
  void commit();

  /// Throws Stopped if hulls of this many bytes are over the limit.
  void require_memory(double bytes) const;

 private:
  std::size_t entry(std::uint64_t key, const std::function<Search()>& start);
  std::size_t entry(const Task& task, double cutoff);
  [[nodiscard]] Task task_for(int player) const;
  void finish(std::vector<Task> tasks, const std::vector<std::size_t>& entries);
  bool enumerate_some(const std::vector<Task>& roots, const std::vector<std::size_t>& entries);
  void save() const;

  const Game& game_;
  const std::vector<KktSystem>& systems_;
  std::vector<std::uint64_t> prints_;
  Executor& executor_;
  Journal& journal_;
  const Stop& stop_;
  bool careful_;
  std::function<void()> saved_;
  double memory_limit_;
  std::unordered_map<std::uint64_t, std::size_t> positions_;
};

}  // namespace nasp
