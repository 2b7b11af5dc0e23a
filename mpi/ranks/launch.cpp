#include "mpi/ranks/launch.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>

#include <fmt/format.h>
#include <unistd.h>

namespace nasp {
namespace {

std::optional<long long> number_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? std::optional(std::atoll(text)) : std::nullopt;
}

/// Whether Slurm's daemon is an ancestor of this process, but not its parent.
bool is_wrapped() {
  long long pid = ::getppid();
  for (int generation = 0; generation < 32 && pid > 1; ++generation) {
    std::string line;
    std::getline(std::ifstream(fmt::format("/proc/{}/stat", pid)), line);
    if (line.find("(slurmstepd)") != std::string::npos) return generation > 0;
    // The name in brackets is followed by a letter for the state, and then the parent.
    const std::size_t name_end = line.rfind(") ");
    pid = name_end != std::string::npos && name_end + 4 < line.size() ? std::atoll(&line[name_end + 4]) : 0;
  }
  return false;
}

}  // namespace

std::string built_launcher() { return NASP_MPIEXEC; }

bool has_launcher() {
  constexpr std::array marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE"};
  return std::any_of(marks.begin(), marks.end(),
                     [](const char* name) { return std::getenv(name) != nullptr; });
}

std::optional<SeparateTasks> separate_tasks(int world_size) {
  if (world_size > 1 || number_in("NASP_SEPARATE_TASKS").value_or(0) != 0) return std::nullopt;
  const auto by_open_mpi = number_in("OMPI_COMM_WORLD_SIZE");
  const long long launched = by_open_mpi.value_or(number_in("PMI_SIZE").value_or(1));
  // A batch script has the job's number of tasks too, but no step. An interactive shell has a special one.
  constexpr long long special_steps = 0xFFFFFFF0;
  const auto step = number_in("SLURM_STEP_ID") ? number_in("SLURM_STEP_ID") : number_in("SLURM_STEPID");
  const long long tasks =
      number_in("SLURM_STEP_NUM_TASKS").value_or(step ? number_in("SLURM_NTASKS").value_or(1) : 1);
  const bool is_special = step && (*step < 0 || *step >= special_steps);
  const bool by_srun = tasks > 1 && !is_special && !by_open_mpi;
  if (!by_srun && launched <= 1) return std::nullopt;
  if (!by_srun) {
    return SeparateTasks{
        fmt::format(
            "the launcher started {} processes as separate programs, not as the ranks of one, so it "
            "belongs to another MPI than this program. Launch with {}; or set NASP_SEPARATE_TASKS=1 if "
            "each process has work of its own",
            launched, built_launcher()),
        false};
  }
  return SeparateTasks{
      fmt::format(
          "srun started {} tasks as separate programs, not as the ranks of one. Launch with mpirun or "
          "srun --mpi=pmix; or set NASP_SEPARATE_TASKS=1 if each task has work of its own",
          tasks),
      is_wrapped()};
}

}  // namespace nasp
