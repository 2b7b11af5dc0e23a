#include "io/report/report.hpp"

#include <fmt/format.h>

#include "io/store/files.hpp"
#include "io/stored_results.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"

namespace nasp {
namespace {

Page page_of(RunReader& reader, const ReportCommand& command) {
  const ReportOptions& options = command.options;
  const RunHeader& header = reader.header();
  const bool is_sweep = !options.index && header.scenarios > 1;
  if (options.treatment != Treatment::automatic &&
      (!is_sweep || (header.table.rows() == 1 && header.inputs.size() == 1)))
    throw InputError(
        "--treat-as applies only to a whole sweep of several files, or with a table of --scenarios");
  if (is_sweep) return sweep_report(reader, options);
  const std::int64_t index = options.index.value_or(0);
  std::optional<Page> page;
  for_each_result(reader, [&](const Record& record) {
    if (record.index != index) return;
    Record titled = record;
    titled.instance = input_title(reader, record.input);
    page = result_report(titled, header, options.plots);
  });
  if (!page) {
    throw InputError(fmt::format("{}: the run has no result for scenario {}{}", command.run, index,
                                 header.complete ? "" : " yet"));
  }
  return *page;
}

void save_charts(const Page& page, const std::string& folder, bool overwrite) {
  make_folder(folder);
  const auto path_of = [&](const std::string& name) { return folder + "/" + name; };
  for (const auto& chart : page.charts()) require_writable(path_of(chart.first), overwrite);
  for (const auto& [name, figure] : page.charts()) write_text(svg_file(figure), path_of(name), overwrite);
}

}  // namespace

ExitCode run(const ReportCommand& command, Team& /*team*/) {
  const std::string& path = command.output.path;
  require_different(command.run, path);
  for (const char* extension : {".svg", ".pdf", ".png"}) {
    if (has_extension(path, extension))
      throw InputError(path + ": a report is an HTML page; --charts FOLDER saves its charts as SVG files");
  }
  RunReader reader(command.run);
  TextOutput out(path, command.output.overwrite);
  const Page page = page_of(reader, command);
  if (!command.charts.empty()) save_charts(page, command.charts, command.output.overwrite);
  out.write(page.html());
  Console().warn(reader.warnings());
  out.commit();
  return exit_decided;
}

}  // namespace nasp
