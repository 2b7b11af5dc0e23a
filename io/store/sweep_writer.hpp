#pragma once

#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

#include "core/equilibrium/state.hpp"
#include "io/store/crash_log.hpp"
#include "io/store/run_store.hpp"

namespace nasp {

/// Stores what a sweep brings in on a thread of its own, so that the master never waits for the disk.
/// A failure there is thrown by the next call of check() or flush().
class SweepWriter {
 public:
  /// No result waits longer than `patience` seconds for its writing to begin.
  SweepWriter(RunStore& store, double patience);
  SweepWriter(const SweepWriter&) = delete;
  SweepWriter& operator=(const SweepWriter&) = delete;
  ~SweepWriter();

  void add(ResultBatch batch);
  /// Replaces the stored state of a scenario under way. It is removed once the scenario's result is stored.
  void add(std::int64_t index, SolveState state);
  void add(CrashLog::Event event);

  /// Whether so much waits that no more should be asked for.
  [[nodiscard]] bool is_behind() const;
  void check() const;
  /// Begins to store everything that waits.
  void hurry();
  /// Returns once everything is stored.
  void flush();
  /// Like flush(), but if no result has been stored yet, hands them all back instead.
  std::vector<ResultBatch> finish();

 private:
  void serve();
  void write_next(std::unique_lock<std::mutex>& lock);
  [[nodiscard]] bool results_are_due() const;
  [[nodiscard]] bool has_work() const { return results_are_due() || !events_.empty() || !states_.empty(); }

  RunStore& store_;
  double patience_;
  std::set<std::int64_t> stored_states_;  ///< The thread's own.

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<ResultBatch> results_;
  std::size_t bytes_ = 0;
  Stopwatch since_first_result_;
  std::map<std::int64_t, SolveState> states_;
  std::int64_t last_state_ = -1;
  std::vector<CrashLog::Event> events_;
  bool hurried_ = false;
  bool writing_ = false;
  bool has_stored_results_ = false;
  bool quitting_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace nasp
