#include <cstdlib>
#include <filesystem>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/formats/result_format.hpp"
#include "io/limits.hpp"
#include "io/output/summary.hpp"
#include "io/stored_results.hpp"
#include "mpi/commands/host.hpp"
#include "mpi/commands/run_settings.hpp"
#include "mpi/commands/sweep_inputs.hpp"
#include "mpi/commands/sweep_run.hpp"

namespace nasp {
namespace {

/// Holds the run of a sweep that was given no --output.
class TemporaryFolder {
 public:
  TemporaryFolder() : path_((std::filesystem::temp_directory_path() / "nasp-XXXXXX").string()) {
    if (::mkdtemp(path_.data()) == nullptr) fail_to_write(path_);
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

/// The run keeps the texts, and workers get them from there: all results are for the inputs of the start.
void start_run(const RunHeader& header, const std::vector<std::string>& files, const ReadOptions& reading,
               RunStore& store) {
  store.replace([&](RunFileWriter& writer) {
    writer.set_header(header);
    for (std::size_t k = 0; k < files.size(); ++k) {
      std::string text;
      if (read_input(files[k], reading, text).fingerprint != header.inputs[k].fingerprint)
        throw InputError(files[k] + ": the file changed while it was read");
      writer.add_input_text(std::move(text));
    }
  });
}

/// Prints the results if that was asked for or they are kept nowhere else, and the first few errors anyway.
void show_results(const std::string& path, const RunSettings& settings, const Tally& tally,
                  Console& console) {
  const bool all = settings.json || settings.output.empty();
  if (!all && tally.exit_code() != exit_bad_input && tally.exit_code() != exit_failure) return;
  TextOutput out;
  int errors_left = 5;
  const auto show = [&](const Record& record) {
    const Result& result = record.result;
    if (settings.json) {
      out.write(write_result(record));
    } else if (all) {
      const std::string total = result.status == Status::equilibrium
                                    ? fmt::format(", total objective {:.10g}", result.total())
                                    : "";
      out.write(title_of(record) + ": " + verdict_of(result) + total + "\n");
    }
    if (!result.decided() && exit_code_of(result.status) != exit_stopped && errors_left-- > 0) {
      console.note(fmt::format("scenario {}: {}", record.index, verdict_of(result)));
    }
  };
  RunReader reader(path);
  settings.json ? for_each_result(reader, show) : reader.for_each(show);
  out.commit();
}

}  // namespace

ExitCode run(const SweepCommand& command, Team& team) {
  const RunSettings& settings = command.settings;
  Console console(settings.progress, settings.progress_interval, team.launched());
  const std::vector<std::string> files = list_files(command.inputs);
  Warnings warnings;
  RunHeader header = sweep_header(command, files, warnings);
  console.warn(warnings);
  const SweepPlan plan(files.size(), header.table, header.axes, limits::scenarios);
  header.scenarios = plan.size();

  std::optional<TemporaryFolder> scratch;
  const std::string path = settings.output.empty() ? scratch.emplace().path() + "/run.h5" : settings.output;
  RunStore store(path, if_exists(settings), [&](const Warnings& found) { console.warn(found); });
  SweepRun sweep(settings, header, plan, store, team, console);
  if (RunReader* stored = store.resumable(header)) {
    sweep.resume(*stored);
    if (header.complete) console.note(path + " is complete");
  } else {
    start_run(header, files, settings.reading, store);
  }
  tell_host("stored");
  sweep.proceed();
  const Tally& tally = sweep.tally();
  console.clear();
  if (settings.timings) console.note("timings " + team.timings());
  if (header.complete || scratch) show_results(path, settings, tally, console);
  if (!header.complete) {
    console.note(fmt::format("stopped with {} of {} scenarios done{}", tally.total(), plan.size(),
                             scratch ? "" : "; continue with --resume"));
  }
  if (!settings.json) write_text((scratch ? "" : path + ": ") + tally.text() + "\n");
  return header.complete ? tally.exit_code() : exit_stopped;
}

}  // namespace nasp
