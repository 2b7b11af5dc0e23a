#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "core/model/problem.hpp"
#include "core/tree/tree.hpp"

namespace nasp {

/// What tasks search. A rank that has it once knows it again by its fingerprint.
struct Problem {
  Lpcc lpcc;
  Quadratic quadratic;
  std::vector<Rival> rivals;  ///< If it is the search of a pure equilibrium among all strategies.
  std::uint64_t hash = 0;
};

std::shared_ptr<const Problem> make_problem(Lpcc lpcc, Quadratic quadratic = {},
                                            std::vector<Rival> rivals = {});

/// A bounded amount of work on one tree. Its outcome depends on nothing but the task, so any rank may take
/// it, before or after a resume.
struct Task {
  std::int64_t ticket = 0;  ///< Tells whoever asks which task an outcome belongs to.
  std::shared_ptr<const Problem> problem;
  Aim aim = Aim::best_response;
  std::vector<double> cost;
  Listing listing;
  std::int64_t budget = 0;
  bool careful = false;
  Search search;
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
