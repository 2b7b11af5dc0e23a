#pragma once

#include "mpi/commands/common.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/ranks/team.hpp"
#include "partition/batch_queue.hpp"
#include "partition/sweep_plan.hpp"

namespace nasp {

/// Hands out the scenarios of a sweep that are not done, and stores their results.
class SweepMaster {
 public:
  SweepMaster(const RunSettings& settings, const RunHeader& header, const SweepPlan& plan,
              std::vector<bool> done, RunStore& store, Team& team, Console& console, Tally& tally);

  /// True once all have results, the last of which the store has yet to merge. False after a stop, with all
  /// results in a checkpoint.
  bool run();

 private:
  void hand_out();
  void take(Team::Answer answer);
  void checkpoint();
  void wind_down();
  [[nodiscard]] std::string progress_line() const;

  const RunSettings& settings_;
  const RunHeader& header_;
  const SweepPlan& plan_;
  RunStore& store_;
  Team& team_;
  Console& console_;
  Tally& tally_;
  double batch_seconds_;
  BatchQueue queue_;
  std::vector<std::vector<std::int64_t>> batches_;
  std::vector<int> idle_;
  SweepInput last_input_{-1, {}, {}, {}, {}};
  bool stopping_ = false;
  std::int64_t solved_ = 0;
  Stopwatch since_start_;
  Stopwatch since_checkpoint_;
};

}  // namespace nasp
