#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "mpi/ranks/labour.hpp"

namespace nasp {

/// Does jobs in turn on a thread of its own, so that its rank can see to messages meanwhile. Each rank has
/// one, the master too.
class Worker {
 public:
  explicit Worker(Labour labour) : labour_(std::move(labour)) {}
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  /// After a crash, this ends the process.
  ~Worker();

  void give(Job job);
  /// Asks the jobs that it has to stop. Each is still answered.
  void cancel();
  [[nodiscard]] bool is_busy() const;

  /// Takes a message for the job `help.batch`: a notice that one more helper is lent to it, or a helper's
  /// reply.
  void help(Reply help);
  [[nodiscard]] bool is_helped() const { return helpers() > 0; }

  /// Waits up to `patience` for a reply. While a scenario is slow, the jobs behind it come back undone.
  std::optional<Reply> take(std::chrono::duration<double> patience);

 private:
  void serve();
  void watch();
  [[nodiscard]] int helpers() const;
  std::optional<Reply> take_help(double seconds);
  void hand_back(Failure failure);

  Labour labour_;
  std::thread thread_;
  std::atomic<bool> cancelled_ = false;
  mutable std::mutex mutex_;
  std::condition_variable has_job_;
  std::condition_variable has_reply_;
  std::condition_variable has_help_;
  std::deque<Job> jobs_;
  std::deque<Reply> replies_;
  std::int64_t helped_batch_ = -1;  ///< The job that the next two are for.
  int helpers_ = 0;
  std::deque<Reply> help_;
  bool working_ = false;
  std::int64_t batch_ = -1;       ///< Of the job in progress.
  double slow_after_ = infinity;  ///< Seconds into it.
  Stopwatch since_start_;
  bool told_slow_ = false;
  bool told_crash_ = false;
  bool quitting_ = false;
};

/// The seconds between two signs of life from a rank that has a job.
inline constexpr double heartbeat_seconds = 5;

/// The life of a worker rank: it does the master's jobs until it is told to quit.
void serve(World& world, const Labour& labour);

}  // namespace nasp
