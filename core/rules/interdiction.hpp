#pragma once

#include "core/check/follower_program.hpp"
#include "core/rules/reply_pool.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {

/// Where a leader removes items from a follower's packing problem, each reply without its removed items still
/// bounds the follower's cost (Fischetti, Ljubic, Monaci and Sinnl). This adds such cuts, from the pool and
/// from a short search in which each item counts by the share that the solution leaves of it.
class Interdiction : public Rule {
 public:
  /// The problem, the pool and the solver must outlive this. Nothing else may add cuts to the solver.
  Interdiction(const Lpcc& problem, ReplyPool& pool, NodeSolver& solver, ReplySearch search);

  Verdict enforce(Visit& visit) override;

 private:
  struct Packing {
    check::Optimality optimality;
    std::vector<check::Removal> removals;
    /// The follower's program with all items. It is dropped if its replies give no cuts.
    std::optional<check::FollowerProgram> program;
    int misses = 0;
  };
  struct Cut {
    const ReplyPool::Entry* reply = nullptr;
    Constraint row;
    std::int64_t node = -1;  ///< The last at which it entered the LP.
  };

  /// Makes cuts of the replies that are new in the pool.
  void read_pool();
  void seek_reply(int follower, Visit& visit);
  /// The cut from `first` on that the solution breaks most, or null.
  Cut* most_broken(std::size_t first, const Visit& visit);

  const Lpcc& problem_;
  ReplyPool& pool_;
  NodeSolver& solver_;
  ReplySearch search_;
  std::vector<Packing> packings_;  ///< One for each follower.
  std::size_t read_ = 0;           ///< So many of the pool's replies.
  std::vector<Cut> cuts_;
  std::int64_t node_ = -1;
  int searches_ = 0;  ///< At that node.
};

}  // namespace nasp
