#include "core/search/task.hpp"

namespace nasp {

Search perform(const KktSystem& system, const Task& task, const Stop& stop) {
  Search search = task.search;
  const Context context{&stop, task.careful};
  if (task.lists) {
    enumerate(system.problem, task.cost, task.listing, task.budget, context, search);
  } else {
    minimize(system.problem, task.cost, Aim::best_response, task.budget, context, search);
  }
  return search;
}

void Executor::run(const std::vector<KktSystem>& systems, const std::vector<Task>& tasks, const Stop& stop,
                   const Done& done) {
  for (std::size_t k = 0; k < tasks.size(); ++k) done(k, perform(systems[tasks[k].player], tasks[k], stop));
}

}  // namespace nasp
