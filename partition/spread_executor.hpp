#pragma once

#include <optional>

#include "core/search/task.hpp"

namespace nasp {

/// Workers that perform batches of tasks elsewhere, each in the order in which it gets them.
class TaskCrew {
 public:
  struct Delivery {
    int worker = 0;
    std::vector<Search> searches;
  };

  TaskCrew() = default;
  TaskCrew(const TaskCrew&) = delete;
  TaskCrew& operator=(const TaskCrew&) = delete;
  virtual ~TaskCrew() = default;

  /// It may grow at any time.
  [[nodiscard]] virtual int size() const = 0;
  virtual void assign(int worker, std::vector<Task> tasks) = 0;
  /// Waits a short while for a finished batch. Throws what a worker threw.
  virtual std::optional<Delivery> collect(const Stop& stop) = 0;
  /// Ends and forgets all batches in progress.
  virtual void dismiss() = 0;
};

/// Spreads tasks over a crew as its workers become free, in batches that shrink toward the end.
class SpreadExecutor : public Executor {
 public:
  explicit SpreadExecutor(TaskCrew& crew) : crew_(crew) {}

  void run(std::deque<Task>& queue, const Stop& stop, const Done& done) override;

 private:
  TaskCrew& crew_;
};

}  // namespace nasp
