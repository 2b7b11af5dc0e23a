#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "core/tree/tree.hpp"

namespace nasp {

/// Gives a problem its hash.
std::shared_ptr<const Problem> make_problem(Problem problem);
inline std::shared_ptr<const Problem> make_problem(Lpcc lpcc) {
  return make_problem(Problem{{std::move(lpcc), {}}, {}, {}});
}

/// A bounded amount of work on one tree. Its outcome depends on nothing but the task, so any rank may take
/// it, before or after a resume.
struct Task {
  std::int64_t ticket = 0;  ///< Tells whoever asks which task an outcome belongs to.
  std::shared_ptr<const Problem> problem;
  std::vector<double> cost;
  Goal goal;
  bool careful = false;
  Search search;
  Survey survey = {};  ///< What it asks instead, if the problem is a dispatch.
};

/// The task's search after its budget of nodes.
Search perform(const Task& task, const Stop& stop);

/// Performs tasks, one after another. Subclasses spread them over ranks.
class Executor {
 public:
  using Done = std::function<void(std::int64_t ticket, Search search)>;

  Executor() = default;
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  virtual ~Executor() = default;

  /// Takes tasks from the front of the queue, and calls `done` on this thread for each, in any order. `done`
  /// may add tasks to the queue and remove others. Returns when it is empty and no task is under way.
  virtual void run(std::deque<Task>& queue, const Stop& stop, const Done& done);

 protected:
  static void perform_first(std::deque<Task>& queue, const Stop& stop, const Done& done);
};

}  // namespace nasp
