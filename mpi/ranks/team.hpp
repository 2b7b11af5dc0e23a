#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "mpi/ranks/messages.hpp"
#include "partition/spread_executor.hpp"

namespace nasp {

/// The master's workers, one for each rank. Worker 0 is a thread of the master itself: its core works too,
/// and a long job there does not keep the master from serving the others.
class Team : public TaskCrew {
 public:
  struct Answer {
    int worker = 0;
    Reply reply;
  };

  /// Where the time went, from which bench/ projects to more ranks.
  struct Timings {
    double start = 0;     ///< Processor seconds that starting MPI took.
    double waiting = 0;   ///< Processor seconds that the master spent polling.
    double messages = 0;  ///< Processor seconds that it spent on messages to and from other ranks.
    std::int64_t message_count = 0;
    std::int64_t bytes = 0;
    double work = 0;         ///< Seconds of all jobs together.
    std::int64_t items = 0;  ///< Tasks and scenarios.
    double serial_at_last_answer = 0;
  };

  explicit Team(World& world);
  /// Ends the jobs in progress, and tells the other ranks to quit.
  ~Team() override;

  [[nodiscard]] int size() const override { return world_.size(); }
  [[nodiscard]] bool launched() const { return world_.launched(); }
  [[nodiscard]] int busy() const { return busy_count_; }

  /// One line of JSON with the timings so far, and the master thread's other processor time as `serial`.
  /// `tail` is the part of that since the last answer, in which a sweep gathers its results.
  [[nodiscard]] std::string timings() const;

  void send(int worker, Job job);
  /// Waits up to `seconds` for an answer. Throws if a worker failed for other than numerical reasons or a
  /// stop.
  std::optional<Answer> receive(double seconds);
  /// Asks all busy workers to stop. Each still answers.
  void cancel();

  void assign(int worker, const std::vector<KktSystem>& systems, std::span<const Task> tasks) override;
  std::optional<Delivery> collect() override;
  void dismiss() override;

 private:
  std::optional<Answer> wait_for_answer(double seconds);
  void serve_locally();
  [[nodiscard]] double serial_seconds() const;
  void count_message(std::size_t bytes, double started);

  World& world_;
  std::vector<bool> busy_;
  int busy_count_ = 0;
  Timings timings_;
  std::thread thread_;
  std::atomic<bool> cancelled_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<Job> local_job_;
  std::optional<Reply> local_reply_;
  bool quitting_ = false;
};

}  // namespace nasp
