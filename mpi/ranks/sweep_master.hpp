#pragma once

#include "io/store/sweep_writer.hpp"
#include "mpi/ranks/team.hpp"
#include "partition/batch_queue.hpp"
#include "partition/loans.hpp"
#include "partition/sweep_plan.hpp"

namespace nasp {

/// What a sweep is to do, and who hears of it.
struct SweepOrders {
  const RunHeader& header;
  const SweepPlan& plan;
  double checkpoint_interval = 0;
  std::function<bool()> must_stop;
  /// Called with each reply, and without one at least every few hundredths of a second.
  std::function<void(const Reply*)> observe;
};

/// Hands out the scenarios of a sweep that are not done, and has their results stored. Each worker has a
/// batch queued behind the one that it is at. When none are left to hand out, idle workers help the others.
class SweepMaster {
 public:
  SweepMaster(const SweepOrders& orders, std::vector<bool> done, RunStore& store, Team& team);

  /// True once all have results, and false after a stop. Throws, after storing what it can, if a rank fails.
  bool run();
  /// After run(), the results that are left for a merge to store; see SweepWriter::finish().
  std::vector<ResultBatch> finish() { return writer_.finish(); }
  void flush() { writer_.flush(); }

 private:
  struct Batch {
    int worker = 0;
    std::vector<std::int64_t> indices;
  };

  [[nodiscard]] bool is_done() const { return queue_.waiting() == 0 && batches_.empty(); }
  void hand_out();
  void send(int worker);
  void lend_idle_workers();
  void relay(Team::Answer answer);
  void take(Team::Answer answer);
  void note_load(int worker);
  void wind_down();

  const SweepOrders& orders_;
  RunStore& store_;
  Team& team_;
  double batch_seconds_;
  BatchQueue queue_;
  SweepWriter writer_;
  std::map<std::int64_t, Batch> batches_;  ///< Those handed out, by their first index.

  Loans loans_;
  std::set<int> idle_;
  std::set<int> without_queue_;
  std::map<int, std::int64_t> slow_;  ///< The slow scenario of each worker that has one.
  /// The scenarios that go on from a state; without one here, it is on disk.
  std::map<std::int64_t, std::optional<SolveState>> states_;
  bool stopping_ = false;
  std::optional<std::string> crash_;
};

}  // namespace nasp
