#include <fmt/format.h>

#include "core/version.hpp"
#include "io/store/files.hpp"
#include "io/store/hdf5.hpp"
#include "io/store/run_file.hpp"
#include "mpi/commands/commands.hpp"
#include "mpi/ranks/world.hpp"

namespace nasp {

std::string version_text() {
  return fmt::format("nasp-mpi {}, run format {}\n{}{}HDF5 {}\n", version(), run_format_version,
                     library_versions(), World::library_versions(), hdf5::library_version());
}

ExitCode run(const PrintCommand& command, Team& /*team*/) {
  write_text(command.text);
  return exit_decided;
}

}  // namespace nasp
