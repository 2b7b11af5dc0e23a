#include "core/search/task.hpp"

#include "core/base/random.hpp"
#include "core/rules/rivals.hpp"
#include "core/search/quadratic_search.hpp"

namespace nasp {

std::shared_ptr<const Problem> make_problem(Lpcc lpcc, Quadratic quadratic, std::vector<Rival> rivals) {
  std::uint64_t hash = fingerprint(lpcc);
  // The rest of a quadratic follows from its products and the pairs.
  for (const auto& [first, second, coefficient] : quadratic.products)
    hash = Fingerprint().word(hash).word(first).word(second).number(coefficient).value();
  for (const Rival& rival : rivals) {
    for (const auto& [column, coefficient] : rival.spending)
      hash = Fingerprint().word(hash).word(column).number(coefficient).value();
  }
  return std::make_shared<const Problem>(
      Problem{std::move(lpcc), std::move(quadratic), std::move(rivals), hash});
}

Search perform(const Task& task, const Stop& stop) {
  const Stop::Scope scope(stop);
  Search search = task.search;
  const Context context{&stop, task.careful};
  const Quadratic& quadratic = task.problem->quadratic;
  if (!task.problem->rivals.empty()) {
    minimize(task.problem->lpcc, task.problem->rivals, task.cost, task.aim, task.budget, context, search);
  } else if (quadratic.column >= 0 && task.cost[quadratic.column] != 0) {
    minimize(task.problem->lpcc, quadratic, task.cost, task.aim, task.budget, context, search);
  } else if (task.aim == Aim::all_polyhedra) {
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
