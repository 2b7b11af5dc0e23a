#include <fmt/core.h>

#include "mpi/commands/common.hpp"

namespace nasp {

ExitCode run(const StatusCommand& command, Team& /*team*/) {
  RunReader reader(command.run);
  const RunHeader& header = reader.header();
  Tally tally;
  reader.for_each([&](const Record& record) { tally.add(record.result.status); });
  std::string text = fmt::format("{}: {} {} by nasp-mpi {}\n{} of {} scenarios done\noptions:", command.run,
                                 header.complete ? "complete" : "unfinished", header.command,
                                 header.program_version, tally.total(), header.scenarios);
  for (const Setting& option : option_words(header.options))
    text += fmt::format(" {}={}", option.key.substr(2), option.value);
  write_text(fmt::format("{} time-limit={}\n{}\n", text, header.options.solver.time_limit, tally.text()));
  return header.complete ? exit_decided : exit_stopped;
}

}  // namespace nasp
