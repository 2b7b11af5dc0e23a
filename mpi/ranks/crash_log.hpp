#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "io/store/files.hpp"

// Finds scenarios that take their rank down. Each rank keeps the index of its scenario in a small file, which
// the next start of the run finds if the rank died.

namespace nasp {

/// Notes a rank's scenarios in the run's parts folder while it lives. A process has one at a time.
class ActiveScenario {
 public:
  ActiveScenario(const std::string& folder, int rank);
  ActiveScenario(const ActiveScenario&) = delete;
  ActiveScenario& operator=(const ActiveScenario&) = delete;
  ~ActiveScenario() { acquit(); }

  static void begin(std::int64_t index);
  /// Clears the note. It is safe in a signal handler.
  static void acquit();

 private:
  Descriptor file_;
};

/// Counts the notes that dead ranks left, and returns a reason for each scenario that is not to be tried
/// again.
std::map<std::int64_t, std::string> condemned_scenarios(const std::string& folder);

}  // namespace nasp
