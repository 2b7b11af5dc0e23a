#pragma once

#include <map>

#include "mpi/ranks/labour.hpp"
#include "partition/spread_executor.hpp"

namespace nasp {

/// The crew of one scenario of a sweep. Worker 0 is the thread that solves it, and the others are idle ranks
/// that the master lends. Their tasks go through the master, which so knows what every rank is at.
class Helpers : public TaskCrew {
 public:
  explicit Helpers(const Supervisor& supervisor) : supervisor_(supervisor) {}

  [[nodiscard]] int size() const override;
  void assign(int worker, std::vector<Task> tasks) override;
  std::optional<Delivery> collect(const Stop& stop) override;
  void dismiss() override;

 private:
  const Supervisor& supervisor_;
  Stopwatch age_;
  std::deque<std::vector<Task>> own_;
  std::vector<Search> own_outcomes_;  ///< Of the first tasks of the first batch.
  /// For each helper, the batches that it has yet to answer, and how many of the first are no longer wanted.
  std::map<int, int> owed_;
  std::map<int, int> unwanted_;
};

}  // namespace nasp
