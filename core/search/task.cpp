#include "core/search/task.hpp"

namespace nasp {

std::shared_ptr<const Problem> share(Lpcc lpcc) {
  const std::uint64_t print = fingerprint(lpcc);
  return std::make_shared<const Problem>(Problem{std::move(lpcc), print});
}

Search perform(const Task& task, const Stop& stop) {
  Search search = task.search;
  const Context context{&stop, task.careful};
  if (task.aim == Aim::all_polyhedra) {
    enumerate(task.problem->lpcc, task.cost, task.listing, task.budget, context, search);
  } else {
    minimize(task.problem->lpcc, task.cost, task.aim, task.budget, context, search);
  }
  return search;
}

void Executor::run(std::deque<Task>& queue, const Stop& stop, const Done& done) {
  while (!queue.empty()) perform_first(queue, stop, done);
}

void Executor::perform_first(std::deque<Task>& queue, const Stop& stop, const Done& done) {
  const Task task = std::move(queue.front());
  queue.pop_front();
  done(task.ticket, perform(task, stop));
}

}  // namespace nasp
