#include <fmt/format.h>

#include "core/equilibrium/state.hpp"
#include "io/formats/result_format.hpp"
#include "io/memory_meter.hpp"
#include "io/output/summary.hpp"
#include "io/solve_instance.hpp"
#include "io/stored_results.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"
#include "mpi/commands/run_settings.hpp"
#include "mpi/ranks/team.hpp"

namespace nasp {
namespace {

std::string progress_line(const SolveState& state, bool has_commons) {
  auto kept = state.rounds.empty() ? 0 : state.rounds.back().polyhedra;
  for (const JournalEntry& entry : state.journal.entries)
    kept += has_commons ? 0 : std::ssize(entry.search.leaves);
  const double regret = state.rounds.empty() ? infinity : state.rounds.back().regret;
  std::string line =
      fmt::format("{}  iteration {}, {} {}, largest regret {}, {} nodes", clock_time(state.seconds),
                  state.rounds.size(), kept, has_commons ? "strategies" : "polyhedra",
                  std::isinf(regret) ? "unknown" : fmt::format("{:.3g}", regret),
                  state.journal.nodes + state.recheck.journal.nodes);
  const auto [best, gap] =
      (state.recheck.journal.entries.empty() ? state.journal : state.recheck.journal).outlook;
  if (std::isfinite(best))
    line += fmt::format(", best {:.8g}, gap {}", best,
                        std::isfinite(gap) ? fmt::format("{:.3g}", gap) : "unknown");
  return line;
}

ExitCode show(const Record& record, const RunSettings& settings, Console& console) {
  console.warn(record.warnings);
  console.clear();
  write_text(settings.json ? write_result(record) : summary_of(record));
  return exit_code_of(record.result.status);
}

/// The stored result, if the run has nothing left to do under these options.
std::optional<Record> final_record(RunReader& stored, const SolveOptions& options) {
  std::optional<Record> found;
  for_each_result(stored, [&](const Record& record) {
    const bool gets_more_time =
        record.result.status == Status::time_limit && record.time_limit < options.time_limit;
    if (stored.header().complete && !gets_more_time) found = record;
  });
  return found;
}

}  // namespace

ExitCode run(const SolveCommand& command, Team& team) {
  const RunSettings& settings = command.settings;
  Console console(settings.progress, settings.progress_interval, team.launched());
  RunHeader header = header_for("solve", settings);
  std::string text;
  const InputFile& input = header.inputs.emplace_back(read_input(command.file, settings.reading, text));
  Record record;
  record.instance = input.path;
  record.warnings = input.warnings;
  MemoryMeter meter(settings.options.solver.memory_limit);
  Environment environment;
  environment.interrupted = [&] { return must_stop(settings); };
  environment.out_of_memory = [&] { return meter.is_over_limit(); };
  const std::optional<Instance> instance = about(command.file, [&] {
    if (!input.problem.empty()) throw InputError(input.problem);
    return set_up(parse_json(text), settings.options.solver, environment, record);
  });
  console.warn(record.warnings);

  const bool has_commons = instance && instance->game.shares_followers();
  SolveState state;
  std::optional<RunStore> store;
  if (!settings.output.empty()) {
    require_different(command.file, settings.output);
    store.emplace(settings.output, if_exists(settings), [&](const Warnings& found) { console.warn(found); });
    if (RunReader* stored = store->resumable(header)) {
      if (const auto done = final_record(*stored, settings.options.solver)) {
        console.note(settings.output + (done->result.status == Status::time_limit
                                            ? " ran out of time; a longer --time-limit continues it"
                                            : " is complete; this is its result"));
        return show(*done, settings, console);
      }
      if (stored->file().read_state(state)) console.note("resuming at " + progress_line(state, has_commons));
    }
  }
  const auto save = [&](const Record* result) {
    store->replace([&](RunFileWriter& file) {
      file.set_header(header);
      file.add_input_text(text);
      if (result != nullptr) file.add(*result);
      if (result == nullptr || exit_code_of(result->result.status) == exit_stopped) file.set_state(state);
    });
  };

  SpreadExecutor executor(team);
  Stopwatch since_checkpoint;
  environment.executor = &executor;
  environment.state = &state;
  environment.progressed = [&] {
    console.progress([&] { return progress_line(state, has_commons); });
    if (!store || since_checkpoint.seconds() < settings.checkpoint_interval) return;
    save(nullptr);
    since_checkpoint = {};
  };
  RunOptions options = settings.options;
  options.hulls = store && !has_commons;
  if (instance) about(command.file, [&] { solve_instance(*instance, options, environment, record); });

  header.complete = record.result.status != Status::interrupted;
  try {
    if (store) save(&record);
  } catch (const std::runtime_error&) {
    // The answer is worth having even if the disk is full.
    show(record, settings, console);
    throw;
  }
  if (settings.timings) console.note("timings " + team.timings());
  if (store && !header.complete)
    console.note(settings.output + " holds a checkpoint; continue with --resume");
  return show(record, settings, console);
}

}  // namespace nasp
