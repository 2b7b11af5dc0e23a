#include "mpi/commands/run_settings.hpp"

#include "core/version.hpp"
#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

const Stopwatch since_start;

}  // namespace

RunHeader header_for(const char* command, const RunSettings& settings) {
  RunHeader header;
  header.command = command;
  header.program_version = version();
  header.options = settings.options;
  return header;
}

IfExists if_exists(const RunSettings& settings) {
  if (settings.resume) return IfExists::resume;
  return settings.overwrite ? IfExists::overwrite : IfExists::refuse;
}

bool must_stop(const RunSettings& settings) {
  return stop_signalled() || (settings.wall_time < infinity && since_start.seconds() >= settings.wall_time);
}

}  // namespace nasp
