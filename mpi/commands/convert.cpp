#include "io/formats/game_format.hpp"
#include "mpi/commands/common.hpp"
#include "mpi/commands/console.hpp"

namespace nasp {

ExitCode run(const ConvertCommand& command, Team& /*team*/) {
  require_different(command.file, command.output.path);
  Warnings warnings;
  const Instance instance = load_instance(command.file, {}, warnings);
  Console().warn(warnings);
  write_text(write_game(instance.game), command.output.path, command.output.overwrite);
  return exit_decided;
}

}  // namespace nasp
