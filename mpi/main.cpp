#include <cstdio>

#include <malloc.h>

#include "core/base/error.hpp"
#include "mpi/commands/commands.hpp"
#include "mpi/ranks/signals.hpp"
#include "mpi/ranks/team.hpp"
#include "mpi/ranks/worker.hpp"

namespace nasp {
namespace {

ExitCode fail(ExitCode code, const char* message) {
  std::fprintf(stderr, "nasp-mpi: error: %s\n", message);
  return code;
}

/// Only the master reads the command line and prints. Whatever happens, its team tells the workers to quit.
ExitCode lead(World& world, std::vector<std::string> arguments) {
  Team team(world);
  try {
    const Command command = parse_command_line(std::move(arguments));
    const bool solves = std::holds_alternative<SolveCommand>(command) ||
                        std::holds_alternative<SweepCommand>(command) ||
                        std::holds_alternative<VerifyCommand>(command);
    if (!solves) release_stop_signals();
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
/// cost the master more in page faults than the messages do.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

ExitCode take_part(std::vector<std::string> arguments) {
  World world;
  try {
    if (world.rank() == 0) return lead(world, std::move(arguments));
    serve(world);
    return exit_decided;
  } catch (const std::exception& error) {
    // Messages themselves have failed, so no other rank can be told.
    world.abort(fail(exit_failure, error.what()));
  }
}

}  // namespace
}  // namespace nasp

int main(int argc, char** argv) {
  nasp::catch_stop_signals();
  nasp::keep_freed_memory();
  return nasp::take_part({argv + 1, argv + argc});
}
