#include <list>

#include <fmt/format.h>

#include "io/formats/result_format.hpp"
#include "io/output/hourly_tables.hpp"
#include "io/store/files.hpp"
#include "io/stored_results.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"
#include "mpi/ranks/team.hpp"

namespace nasp {
namespace {

/// One text that records are written to.
struct Sink {
  Sink(const Destination& to, std::optional<TableWriter> table)
      : out(to.path, to.overwrite), csv(std::move(table)) {
    if (csv) out.write(csv->header());
  }

  TextOutput out;
  std::optional<TableWriter> csv;
};

}  // namespace

ExitCode run(const ExportCommand& command, Team& team) {
  require_different(command.run, command.output.path);
  const std::string& path = command.output.path;
  for (const char* extension : {".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".feather", ".h5", ".hdf5",
                                ".html", ".pdf", ".tsv", ".zip", ".gz"}) {
    if (has_extension(path, extension))
      throw InputError(fmt::format(
          "{}: export cannot write {} files; name a .csv or .jsonl file, or a folder with --format csv", path,
          extension));
  }
  RunReader reader(command.run);
  std::list<Sink> sinks;
  SpreadExecutor executor(team);
  const auto table_named = [&](std::string_view name) {
    Environment environment;
    environment.executor = &executor;
    return TableWriter(
        name, reader.header(), [&](std::int64_t input) { return reader.file().input_text(input); },
        environment);
  };
  const bool named_csv = has_extension(path, ".csv");
  if (command.format == "jsonl" || (command.format.empty() && !named_csv && command.table.empty())) {
    if (!command.table.empty()) throw InputError("--table applies to --format csv only");
    sinks.emplace_back(command.output, std::nullopt);
  } else if (path.empty() || !command.table.empty() || named_csv) {
    sinks.emplace_back(command.output,
                       table_named(command.table.empty() ? name_of(CsvTable::instances) : command.table));
  } else {
    make_folder(path);
    for (const std::string_view name : names_of(CsvTable{})) {
      // Hourly tables are large and take long, so they have to be asked for by name.
      if (is_hourly(from_name<CsvTable>(name).value(), reader.header())) continue;
      sinks.emplace_back(Destination{fmt::format("{}/{}.csv", path, name), command.output.overwrite},
                         table_named(name));
    }
  }
  std::int64_t count = 0;
  for_each_result(reader, [&](const Record& record) {
    ++count;
    for (Sink& sink : sinks) sink.out.write(sink.csv ? sink.csv->rows(record) : write_result(record));
  });
  for (Sink& sink : sinks) sink.out.commit();
  Console().warn(reader.warnings());
  if (!reader.header().complete) {
    Console().note(fmt::format("{} is unfinished: it has {} of {} results", command.run, count,
                               reader.header().scenarios));
  }
  return exit_decided;
}

}  // namespace nasp
