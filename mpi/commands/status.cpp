#include <fmt/format.h>

#include "core/equilibrium/state.hpp"
#include "io/store/run_store.hpp"
#include "io/text/strings.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/tally.hpp"

namespace nasp {
namespace {

/// A line on the solves that have a checkpoint. It changes whenever they make progress.
std::string under_way(const std::string& run, RunReader& reader) {
  std::int64_t count = 0;
  std::int64_t iterations = 0;
  std::int64_t nodes = 0;
  const auto add = [&](const SolveState& state) {
    ++count;
    iterations += std::ssize(state.rounds) + std::ssize(state.recheck.rounds);
    nodes += state.journal.nodes + state.recheck.journal.nodes;
  };
  if (SolveState state; reader.file().read_state(state)) add(state);
  Warnings warnings;
  for (const auto& entry : numbered_files(states_folder(run))) {
    if (const auto state = stored_state(entry.second, reader.file().identity().run, warnings)) add(*state);
  }
  Console().warn(warnings);
  if (count == 0) return "";
  return fmt::format("{} under way, after {} and {}\n", counted(count, "scenario"),
                     counted(iterations, "iteration"), counted(nodes, "node"));
}

}  // namespace

ExitCode run(const StatusCommand& command, Team& /*team*/) {
  RunReader reader(command.run);
  const RunHeader& header = reader.header();
  Tally tally;
  reader.for_each([&](const Record& record) { tally.add(record.result.status); });
  Console().warn(reader.warnings());
  std::string text =
      fmt::format("{}: {} {} by nasp-mpi {}\n{} of {} scenarios done\n{}options:", command.run,
                  header.complete ? "complete" : "unfinished", header.command, header.program_version,
                  tally.total(), header.scenarios, header.complete ? "" : under_way(command.run, reader));
  for (const Setting& option : option_words(header))
    text += fmt::format(" {}={}", option.key.substr(2), option.value);
  write_text(fmt::format("{} time-limit={}\n{}\n", text, header.options.solver.time_limit, tally.text()));
  return header.complete ? exit_decided : exit_stopped;
}

}  // namespace nasp
