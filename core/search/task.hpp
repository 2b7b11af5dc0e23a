#pragma once

#include <functional>

#include "core/model/kkt.hpp"
#include "core/search/branching.hpp"

namespace nasp {

/// A bounded amount of work on one player's tree. Its outcome depends on nothing but the task, so any
/// rank may take it, before or after a resume.
struct Task {
  int player = 0;
  bool lists = false;  ///< Enumerate polyhedra, rather than look for a best response.
  std::vector<double> cost;
  Listing listing;
  std::int64_t budget = 0;
  bool careful = false;
  Search search;
};

/// The task's search after its budget of nodes.
Search perform(const KktSystem& system, const Task& task, const Stop& stop);

/// Performs tasks, one after another. Subclasses spread them over ranks.
class Executor {
 public:
  using Done = std::function<void(std::size_t task, Search search)>;

  Executor() = default;
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  virtual ~Executor() = default;

  /// How many tasks can run at once.
  [[nodiscard]] virtual int width() const { return 1; }
  /// Calls `done` on this thread for each task, in any order.
  virtual void run(const std::vector<KktSystem>& systems, const std::vector<Task>& tasks, const Stop& stop,
                   const Done& done);
};

}  // namespace nasp
