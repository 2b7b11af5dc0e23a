#pragma once

#include <optional>

#include "io/store/files.hpp"

namespace nasp {

/// Keeps a second writer out of a run, as far as the file system can. A run is safe without it, but two jobs
/// would do the same work.
class RunLock {
 public:
  /// Makes the run's parts folder and locks it. Throws InputError if another process has it.
  RunLock(const std::string& run, std::string folder);
  RunLock(const RunLock&) = delete;
  RunLock& operator=(const RunLock&) = delete;
  /// Removes the folder too, if nothing else is in it.
  ~RunLock();

  /// Why the lock may not bind other nodes, if that is so.
  [[nodiscard]] const std::optional<std::string>& weakness() const { return weakness_; }

 private:
  bool acquire(const std::string& run);

  std::string folder_;
  Descriptor file_;
  std::optional<std::string> weakness_;
};

/// The option that keeps locks within one node, if the folder is mounted with one. `mounts` is a table like
/// /proc/mounts.
std::optional<std::string> local_lock_option(const std::string& folder, const char* mounts);

}  // namespace nasp
