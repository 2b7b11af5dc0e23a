#pragma once

#include <optional>
#include <string>

namespace nasp {

/// The path of the mpiexec that belongs to the MPI of this program.
std::string built_launcher();

/// Whether an MPI launcher has started this process.
bool has_launcher();

/// Several tasks of one srun, or of the launcher of another MPI, of which this one is a world of its own.
struct SeparateTasks {
  std::string advice;
  /// Whether a script of the user's stands between srun and this process, and may give each task other work.
  bool may_be_meant = false;
};

std::optional<SeparateTasks> separate_tasks(int world_size);

}  // namespace nasp
