#pragma once

#include <map>

#include "mpi/commands/commands.hpp"

namespace nasp {

/// The results of a run by status.
class Tally {
 public:
  void add(Status status) { ++counts_[status]; }
  [[nodiscard]] std::int64_t total() const;
  /// As in "12 results: 10 equilibrium, 2 error".
  [[nodiscard]] std::string text() const;
  /// Bad input goes before a failure, and that before a limit.
  [[nodiscard]] ExitCode exit_code() const;

 private:
  std::map<Status, std::int64_t> counts_;
};

}  // namespace nasp
