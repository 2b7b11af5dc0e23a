#include "io/formats/game_format.hpp"
#include "io/store/files.hpp"
#include "mpi/commands/commands.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"

namespace nasp {

ExitCode run(const ConvertCommand& command, Team& /*team*/) {
  require_different(command.file, command.output.path);
  Warnings warnings;
  const Game game = about(command.file, [&] {
    const Json document = parse_json(read_instance_text(command.file, command.reading, warnings));
    Instance instance = read_instance(document, {}, warnings);
    return has_definitions(document) ? read_abbreviated(document) : std::move(instance.game);
  });
  Console().warn(warnings);
  write_text(write_game(game), command.output.path, command.output.overwrite);
  return exit_decided;
}

}  // namespace nasp
