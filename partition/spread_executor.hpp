#pragma once

#include "core/search/task.hpp"

namespace nasp {

/// Workers that perform batches of tasks elsewhere, each one batch at a time.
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

  [[nodiscard]] virtual int size() const = 0;
  virtual void assign(int worker, const std::vector<KktSystem>& systems, std::span<const Task> tasks) = 0;
  /// Waits a short while for a finished batch. Throws what a worker threw.
  virtual std::optional<Delivery> collect() = 0;
  /// Ends and forgets all batches in progress.
  virtual void dismiss() = 0;
};

/// Spreads tasks over a crew as its workers become free, in batches that shrink toward the end.
class SpreadExecutor : public Executor {
 public:
  explicit SpreadExecutor(TaskCrew& crew) : crew_(crew) {}

  [[nodiscard]] int width() const override { return crew_.size(); }
  void run(const std::vector<KktSystem>& systems, const std::vector<Task>& tasks, const Stop& stop,
           const Done& done) override;

 private:
  TaskCrew& crew_;
};

}  // namespace nasp
