#include "io/formats/game_format.hpp"
#include "io/store/files.hpp"
#include "mpi/commands/commands.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"

namespace nasp {

ExitCode run(const ConvertCommand& command, Team& /*team*/) {
  require_different(command.file, command.output.path);
  Warnings warnings;
  const Instance instance = load_instance(command.file, command.reading, {}, warnings);
  Console().warn(warnings);
  write_text(write_game(instance.game), command.output.path, command.output.overwrite);
  return exit_decided;
}

}  // namespace nasp
