#include <fmt/format.h>

#include "core/energy/general_form.hpp"
#include "core/model/dispatch.hpp"
#include "io/formats/game_format.hpp"
#include "io/limits.hpp"
#include "io/store/files.hpp"
#include "mpi/commands/commands.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"

namespace nasp {
namespace {

Game converted_policy(const Game& game) {
  const Dispatch& market = *game.dispatch;
  const std::size_t variables = market.weights.size() * (market.quantities.size() + market.buses.size());
  if (variables <= limits::converted_variables) return general_form(game);
  throw InputError(
      fmt::format("as a general game, its {} snapshots would have {} variables, over the limit of {}. Solve "
                  "the policy file "
                  "itself, or convert fewer snapshots",
                  market.hours(), variables, limits::converted_variables));
}

}  // namespace

ExitCode run(const ConvertCommand& command, Team& /*team*/) {
  require_different(command.file, command.output.path);
  Warnings warnings;
  const Game game = about(command.file, [&] {
    const Json document = parse_json(read_instance_text(command.file, command.reading, warnings));
    Instance instance = read_instance(document, {}, warnings);
    if (instance.game.dispatch) return converted_policy(instance.game);
    return has_definitions(document) ? read_abbreviated(document) : std::move(instance.game);
  });
  Console().warn(warnings);
  write_text(write_game(game), command.output.path, command.output.overwrite);
  return exit_decided;
}

}  // namespace nasp
