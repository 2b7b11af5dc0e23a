#include "partition/spread_executor.hpp"

namespace nasp {
namespace {

/// For each worker, the tickets of each batch that it has.
using Loads = std::vector<std::deque<std::vector<std::int64_t>>>;

/// Gives a batch to each idle worker. While tasks are plenty, each gets a second, and so never waits for a
/// message. Worker 0 shares its core with whoever hands out the tasks, and comes last.
int hand_out(std::deque<Task>& queue, Loads& loads, TaskCrew& crew) {
  // A batch delivers its tasks together, and a checkpoint has only those delivered.
  constexpr std::size_t largest_batch = 48;
  int batches = 0;
  for (const std::size_t held : {0, 1}) {
    for (int worker = length(loads) - 1; worker >= 0 && queue.size() > held * loads.size(); --worker) {
      if (loads[worker].size() != held) continue;
      std::vector<Task> batch(std::clamp<std::size_t>(queue.size() / (4 * loads.size()), 1, largest_batch));
      std::vector<std::int64_t>& tickets = loads[worker].emplace_back();
      for (Task& task : batch) {
        task = std::move(queue.front());
        queue.pop_front();
        tickets.push_back(task.ticket);
      }
      crew.assign(worker, std::move(batch));
      ++batches;
    }
  }
  return batches;
}

}  // namespace

void SpreadExecutor::run(std::deque<Task>& queue, const Stop& stop, const Done& done) {
  Loads loads;
  try {
    for (int under_way = 0; under_way > 0 || !queue.empty();) {
      if (under_way == 0 && (queue.size() == 1 || crew_.size() == 1)) {
        perform_first(queue, stop, done);
        continue;
      }
      loads.resize(crew_.size());
      under_way += hand_out(queue, loads, crew_);
      stop.check();
      auto delivery = crew_.collect(stop);
      if (!delivery) continue;
      --under_way;
      auto& batches = loads[delivery->worker];
      for (std::size_t k = 0; k < delivery->searches.size(); ++k)
        done(batches.front()[k], std::move(delivery->searches[k]));
      batches.pop_front();
    }
  } catch (...) {
    crew_.dismiss();
    throw;
  }
}

}  // namespace nasp
