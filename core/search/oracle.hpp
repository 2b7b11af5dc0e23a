#pragma once

#include <unordered_map>

#include "core/equilibrium/query.hpp"
#include "core/prepare/kkt.hpp"
#include "core/search/decomposition.hpp"

namespace nasp {

/// What all searches of one solve share.
struct Resources {
  Executor& executor;
  const Stop& stop;
  std::function<void()> progressed;  ///< Is called whenever the state may be stored.
};

/// Answers the loop's questions about the players' feasible sets. It cuts them into tasks for an executor,
/// and keeps their progress in a journal.
class Oracle {
 public:
  /// Takes a search in progress, and a proved bound on its cost.
  using Watch = std::function<void(const Search&, double bound)>;

  /// `memory_limit` is in megabytes.
  Oracle(const Game& game, const std::vector<KktSystem>& systems, const Resources& resources,
         Journal& journal, bool careful, double memory_limit);

  /// Lets oracles of other games use the journal in turn, though only their products differ.
  void share_journal();

  [[nodiscard]] const Game& game() const { return game_; }
  [[nodiscard]] const std::vector<KktSystem>& systems() const { return systems_; }
  /// What the best responses of a player search. The leaves of a quadratic player refer to it.
  [[nodiscard]] const Problem& searched(int player) const { return *presolved_[player]; }
  /// Null unless they search its blocks one by one.
  [[nodiscard]] const Decomposition* decomposition(int player) const { return decompositions_[player].get(); }
  [[nodiscard]] Precision precision() const { return careful_ ? Precision::careful : Precision::normal; }

  /// One query for each player, at its unit costs under `profile`.
  [[nodiscard]] std::vector<Query> queries(const Profile& profile) const;

  std::vector<Response> respond(const std::vector<Query>& queries);

  /// What respond() has found and proved up to now, as after a stop.
  std::vector<Response> so_far(const std::vector<Query>& queries);

  /// For each query, the polyhedra with a point that costs at most its cutoff, ordered by their encodings.
  std::vector<std::vector<Leaf>> enumerate(const std::vector<Query>& queries);

  /// Goes on with one enumeration a player, until each has `listing.most` leaves or is finished.
  void list(std::vector<Search>& listings, const Listing& listing);

  /// Finishes the search of any problem, from its root unless `first` settles pairs. `watch` sees it whenever
  /// it has moved on.
  Search search(const std::shared_ptr<const Problem>& problem, std::span<const double> cost, bool any,
                double cutoff = infinity, const Watch& watch = {}, const Encoding& first = {});

  /// The same for the least cost, with the checker following.
  Search checked_search(const Searched& problem, std::span<const double> cost, double cutoff);

  /// Ends a step: the state now holds its outcome, so its searches are forgotten but for their replies.
  void commit();

  enum class Use : std::uint8_t { hulls, nodes };
  /// Throws Stopped if this many bytes are over the limit.
  void require_memory(double bytes, Use use = Use::hulls) const;

 private:
  /// A search of the journal, and its task without a search.
  struct Question {
    Task root;
    std::size_t entry = 0;
    Watch watch;
  };

  std::size_t entry(std::uint64_t key, const std::function<Search()>& start);
  /// The start of a search, with the replies that earlier steps have left.
  [[nodiscard]] Search with_replies(const Lpcc& problem, double cutoff) const;
  Question question(const Query& query, Aim aim);
  /// One for each block, if the query can be put to those.
  std::vector<Question> block_questions(const Query& query);
  std::optional<Response> composed(const Query& query, std::span<const Question> questions);
  Response found_for(const Query& query);
  [[nodiscard]] Task task_for(std::shared_ptr<const Problem> problem, Aim aim,
                              std::span<const double> cost) const;
  void finish(const std::vector<Question>& questions);

  const Game& game_;
  const std::vector<KktSystem>& systems_;
  std::vector<std::uint64_t> hashes_;
  std::vector<std::shared_ptr<const Problem>> presolved_;
  std::vector<std::unique_ptr<const Decomposition>> decompositions_;
  bool is_migrating_ = false;  ///< Whether the step in progress began with unclaimed searches.
  Executor& executor_;
  Journal& journal_;
  const Stop& stop_;
  bool careful_;
  std::function<void()> saved_;
  double memory_limit_;
  std::unordered_map<std::uint64_t, std::size_t> positions_;
};

}  // namespace nasp
