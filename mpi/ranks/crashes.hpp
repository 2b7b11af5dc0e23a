#pragma once

#include <cstdint>
#include <optional>

// A scenario that crashes its thread is reported before its process ends. The thread waits in its signal
// handler meanwhile, for ten seconds at most. A process has one thread that solves scenarios.

namespace nasp {

struct Crash {
  std::int64_t scenario = -1;
  int signal = 0;
};

/// Makes this thread's crashes, while this lives, those of a scenario.
class ActiveScenario {
 public:
  explicit ActiveScenario(std::int64_t index);
  ActiveScenario(const ActiveScenario&) = delete;
  ActiveScenario& operator=(const ActiveScenario&) = delete;
  ~ActiveScenario();
};

/// The scenario that is being solved, or -1.
std::int64_t active_scenario();

std::optional<Crash> pending_crash();

/// Lets the crash take its course.
void release_crash();

}  // namespace nasp
