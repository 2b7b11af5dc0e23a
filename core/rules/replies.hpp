#pragma once

#include <set>

#include "core/check/follower_program.hpp"
#include "core/rules/alternatives.hpp"
#include "core/rules/reply_pool.hpp"

namespace nasp {

/// Enforces that each integer follower is optimal. Wherever its links are whole, it solves the follower's
/// program. If the reply is better than the solution, it branches as Xu and Wang do.
class Replies : public Rule {
 public:
  /// Looks for a solution of the visit's search within some limits, under which all followers are optimal.
  using Completion = std::function<void(std::vector<Limit> limits, Visit&)>;

  /// The problem and the pool must outlive this.
  Replies(const Lpcc& problem, ReplyPool& pool, ReplySearch search, Completion complete = {});

  Verdict enforce(Visit& visit) override;

 private:
  /// A follower's values in a solution at which its links are whole, and what is known to beat or match them.
  struct Position {
    int follower = 0;
    std::vector<double> values;
    bool is_whole = false;  ///< Whether its own integers are too.
    const ReplyPool::Entry* reply = nullptr;
  };

  /// Whether the reply tells all that is needed of the position.
  [[nodiscard]] bool is_decided(const Position& at) const;
  /// Gives the position a new reply, or none. It ends the node only if the follower is unbounded.
  Verdict seek_reply(Position& at, Visit& visit);
  /// Lets the leader complete the replies to a strategy, if all are the best. False unless the cutoff falls.
  bool offer(std::span<const Position> positions, Visit& visit);
  /// Branches if the reply is better than the position.
  Verdict refute(const Position& at, Visit& visit);
  /// Nothing unless the reply is feasible at the links of the solution.
  [[nodiscard]] std::optional<check::Alternatives> alternatives_to(int follower,
                                                                   std::span<const double> reply,
                                                                   const Visit& visit) const;
  /// Passes unless each child cuts off the solution. Unless it `must` branch, there may be only one child,
  /// which settles the move for all links at once.
  Verdict branch_on_move(int follower, std::span<const Term> move, bool must, Visit& visit);

  const Lpcc& problem_;
  ReplyPool& pool_;
  ReplySearch search_;
  Completion complete_;
  std::vector<check::Optimality> followers_;
  std::set<std::pair<int, std::vector<double>>> tried_;  ///< Followers and their links.
  std::set<std::vector<const ReplyPool::Entry*>> offered_;
};

}  // namespace nasp
