#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>

namespace nasp {

/// What the earlier jobs of a sweep tell about scenarios that may take their rank down.
///
/// A crash is the doing of the scenario that its rank was solving. A kill names no culprit: a batch system
/// that ends a job, and a kernel that is out of memory, look alike.
struct CrashLog {
  struct Event {
    static constexpr int began = 0;   ///< The scenario has proved slow.
    static constexpr int ended = -1;  ///< Its worker has answered since.

    std::int64_t index = 0;
    int what = began;  ///< One of those, or the signal of a crash.
  };

  /// Both take a run's parts folder.
  static CrashLog read(const std::string& folder);
  static void append(const std::string& folder, std::span<const Event> events);

  /// The scenarios that are not to be tried again, each with the reason.
  std::map<std::int64_t, std::string> condemned;
  /// Those that were under way at several kills. They are best left to the end.
  std::set<std::int64_t> suspects;
};

}  // namespace nasp
