#pragma once

#include "mpi/ranks/worker.hpp"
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
    Stopwatch since_start;
    double last_answer = 0;  ///< Seconds of wall time.
  };

  Team(World& world, Labour labour);
  /// Ends the jobs in progress, and tells the other ranks to quit. If one is lost, it aborts them all.
  ~Team() override;

  [[nodiscard]] int size() const override { return world_.size(); }
  [[nodiscard]] bool launched() const { return world_.launched(); }
  /// The jobs that have no reply yet, of all workers and of one.
  [[nodiscard]] int busy() const { return busy_; }
  [[nodiscard]] int jobs_of(int worker) const { return jobs_[worker]; }

  /// One line of JSON with the timings so far, and the master thread's other processor time as `serial`.
  /// `tail` is the part of that since the last answer, in which a sweep gathers its results. `last_answer` is
  /// when that came.
  [[nodiscard]] std::string timings() const;

  void send(int worker, Job job);
  /// See Worker::help().
  void help(int worker, Reply help);
  /// Waits up to `seconds` for an answer. Throws if a worker is lost, or failed for other than numerical
  /// reasons, a stop or a crash.
  std::optional<Answer> receive(double seconds);
  /// Asks all busy workers to stop. Each still answers.
  void cancel();

  void assign(int worker, std::vector<Task> tasks) override { send(worker, TaskJob{std::move(tasks)}); }
  std::optional<Delivery> collect(const Stop& stop) override;
  void dismiss() override;

 private:
  std::optional<Answer> wait_for_answer(double seconds);
  Answer counted(Answer answer);
  void post(int rank, Tag tag, const std::function<Bytes()>& pack);
  void note_waiting(double seconds);
  [[nodiscard]] double serial_seconds() const;
  void count_message(std::size_t bytes, double started);

  World& world_;
  std::vector<Channel> channels_;
  std::vector<int> jobs_;
  int busy_ = 0;
  /// The seconds that the master has waited for messages. Unlike a clock, it stands still in a suspended job.
  double waited_ = 0;
  double next_roll_call_ = 0;
  std::vector<double> last_heard_;  ///< Of each rank, by that measure.
  std::optional<int> lost_;
  Timings timings_;
  Worker local_;
  bool local_first_ = false;
};

}  // namespace nasp
