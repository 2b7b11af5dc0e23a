#pragma once

#include "mpi/commands/console.hpp"
#include "mpi/commands/tally.hpp"
#include "mpi/ranks/sweep_master.hpp"

namespace nasp {

/// Takes a stored sweep as far as it can go: to a file that has each result once, or to a stop.
class SweepRun {
 public:
  /// The arguments must outlive the run.
  SweepRun(const RunSettings& settings, RunHeader& header, const SweepPlan& plan, RunStore& store, Team& team,
           Console& console);

  /// Takes in the results of an earlier job. Those that ran out of time or memory are dropped if that limit
  /// has grown.
  void resume(RunReader& stored);
  /// Leaves the header complete if the run is.
  void proceed();

  [[nodiscard]] const Tally& tally() const { return tally_; }

 private:
  /// True if all stored results stand.
  bool survey(const RecordFilter& stands);
  void skip_condemned(const CrashLog& log);
  bool solve_missing(std::vector<ResultBatch>& unsaved);
  void observe(const Reply* reply);

  const RunSettings& settings_;
  RunHeader& header_;
  const SweepPlan& plan_;
  RunStore& store_;
  Team& team_;
  Console& console_;
  std::vector<bool> done_;
  Tally tally_;
  std::int64_t solved_ = 0;
  Stopwatch since_start_;
};

}  // namespace nasp
