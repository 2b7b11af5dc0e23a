#include "io/report/report.hpp"

#include <fmt/core.h>

#include "io/store/files.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"

namespace nasp {

ExitCode run(const ReportCommand& command, Team& /*team*/) {
  require_different(command.run, command.output.path);
  RunReader reader(command.run);
  TextOutput out(command.output.path, command.output.overwrite);
  if (!command.index && reader.header().scenarios > 1) {
    out.write(sweep_report(reader));
  } else {
    const std::int64_t index = command.index.value_or(0);
    std::string page;
    reader.for_each([&](const Record& record) {
      if (record.index == index) page = result_report(record, reader.header());
    });
    if (page.empty()) {
      throw InputError(fmt::format("{}: the run has no result for scenario {}{}", command.run, index,
                                   reader.header().complete ? "" : " yet"));
    }
    out.write(page);
  }
  Console().warn(reader.warnings());
  out.commit();
  return exit_decided;
}

}  // namespace nasp
