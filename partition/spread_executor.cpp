#include "partition/spread_executor.hpp"

#include <numeric>

namespace nasp {

void SpreadExecutor::run(const std::vector<KktSystem>& systems, const std::vector<Task>& tasks,
                         const Stop& stop, const Done& done) {
  if (crew_.size() == 1 || tasks.size() == 1) return Executor::run(systems, tasks, stop, done);
  // A batch delivers its tasks together, and a checkpoint has only those delivered.
  constexpr std::size_t largest_batch = 16;
  std::vector<int> idle(crew_.size());
  std::iota(idle.begin(), idle.end(), 0);
  std::vector<std::size_t> first_task(idle.size());
  std::size_t next = 0;
  try {
    for (std::size_t finished = 0; finished < tasks.size();) {
      for (; next < tasks.size() && !idle.empty(); idle.pop_back()) {
        const std::size_t size =
            std::clamp<std::size_t>((tasks.size() - next) / (3 * first_task.size()), 1, largest_batch);
        crew_.assign(idle.back(), systems, std::span(tasks).subspan(next, size));
        first_task[idle.back()] = next;
        next += size;
      }
      stop.check();
      auto delivery = crew_.collect();
      if (!delivery) continue;
      idle.push_back(delivery->worker);
      for (std::size_t k = 0; k < delivery->searches.size(); ++k, ++finished) {
        done(first_task[delivery->worker] + k, std::move(delivery->searches[k]));
      }
    }
  } catch (...) {
    crew_.dismiss();
    throw;
  }
}

}  // namespace nasp
