#include "mpi/commands/program.hpp"

#include <cstdio>

#include <malloc.h>

#include "core/base/error.hpp"
#include "io/store/hdf5.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/host.hpp"
#include "mpi/ranks/launch.hpp"
#include "mpi/ranks/signals.hpp"
#include "mpi/ranks/team.hpp"
#include "mpi/ranks/worker.hpp"

namespace nasp {
namespace {

ExitCode fail(ExitCode code, const char* message) {
  if (has_host()) {
    tell_host("error", message);
  } else {
    std::fprintf(stderr, "nasp-mpi: error: %s\n", message);
  }
  return code;
}

/// Only the master reads the command line and prints. Whatever happens, its team tells the workers to quit.
ExitCode lead(World& world, std::vector<std::string> arguments, const Labour& labour) {
  Team team(world, labour);
  try {
    const Command command = arguments.size() == 2 && arguments[0] == "--hosted"
                                ? accept_host(arguments[1])
                                : parse_command_line(std::move(arguments));
    const bool solves = std::holds_alternative<SolveCommand>(command) ||
                        std::holds_alternative<SweepCommand>(command) ||
                        std::holds_alternative<VerifyCommand>(command);
    if (!solves) release_stop_signals();
    if (const auto tasks = solves ? separate_tasks(world.size()) : std::nullopt) {
      if (!tasks->may_be_meant) throw InputError(tasks->advice);
      Console().warn({tasks->advice});
    }
    return std::visit([&](const auto& chosen) { return run(chosen, team); }, command);
  } catch (const InputError& error) {
    return fail(exit_bad_input, error.what());
  } catch (const Stopped& stop) {
    return fail(exit_stopped, *stop.what() != '\0' ? stop.what() : "interrupted");
  } catch (const std::bad_alloc&) {
    return fail(exit_failure, "out of memory");
  } catch (const std::exception& error) {
    return fail(exit_failure, error.what());
  }
}

/// Batches of results come and go all through a sweep. Memory that went back to the system in between would
/// cost the master more in page faults than the messages do. Without padding, a thread's heap grows by a
/// system call for each page.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  mallopt(M_TOP_PAD, 8 << 20);
#endif
}

ExitCode take_part(std::vector<std::string> arguments, const Labour& labour) {
  World world;
  try {
    if (world.rank() > 0) {
      serve(world, labour);
      return exit_decided;
    }
    const ExitCode code = lead(world, std::move(arguments), labour);
    tell_host("end", std::to_string(code));
    // A launcher would add its own complaint to what the host knows.
    return has_host() ? exit_decided : code;
  } catch (const std::exception& error) {
    // Messages themselves have failed, so no other rank can be told.
    world.abort(fail(exit_failure, error.what()));
  }
}

}  // namespace

int run_program(int argc, char** argv, const Labour& labour) {
  catch_stop_signals();
  keep_freed_memory();
  hdf5::initialize();
  return take_part({argv + 1, argv + argc}, labour);
}

}  // namespace nasp
