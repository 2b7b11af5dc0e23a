// The module nasp._core. It passes text, so Python has the readers, the options and the messages of the
// program.

#include <atomic>
#include <future>
#include <mutex>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "core/base/error.hpp"
#include "core/version.hpp"
#include "io/formats/result_format.hpp"
#include "io/output/csv_tables.hpp"
#include "io/output/summary.hpp"
#include "io/report/report.hpp"
#include "io/solve_instance.hpp"
#include "io/store/hdf5.hpp"
#include "io/text/strings.hpp"
#include "mpi/commands/inputs.hpp"
#include "mpi/commands/run_settings.hpp"
#include "mpi/ranks/signals.hpp"
#include "mpi/ranks/team.hpp"

namespace nasp {
namespace {

namespace py = pybind11;

using Words = std::vector<std::string>;

/// Runs `work` on another thread without the GIL. When a signal raises an exception, as Ctrl-C does, it calls
/// `stop`, waits for the work to end, and passes the exception on.
template <class Work>
auto interruptibly(const Work& work, const std::function<void()>& stop) {
  auto outcome = std::async(std::launch::async, work);
  for (bool stopping = false;;) {
    bool ready = false;
    {
      const py::gil_scoped_release unlocked;
      ready = outcome.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
    }
    stopping = stopping || PyErr_CheckSignals() != 0;
    if (stopping && ready) throw py::error_already_set();
    if (ready) return outcome.get();
    if (stopping) stop();
  }
}

/// Runs take turns, as they share the HDF5 library and the flag that stops a sweep.
std::unique_lock<std::mutex> take_turn() {
  static std::mutex runs;
  static std::once_flag once;
  std::unique_lock lock(runs);
  std::call_once(once, hdf5::initialize);
  return lock;
}

CsvWriter table_named(const std::string& name, const RunHeader& header) {
  const auto table = from_name<CsvTable>(name);
  if (!table)
    throw InputError("there is no table " + in_quotes(name) + suggestion(name, names_of(CsvTable{})));
  return {*table, header};
}

struct Solved {
  Record record;
  RunHeader header;
};

/// `words` are a file and options. A `text` stands in for the contents of the file.
Solved solve_one(Words words, const std::optional<std::string>& text) {
  words.insert(words.begin(), "solve");
  const auto command = std::get<SolveCommand>(parse_command_line(std::move(words)));
  const RunSettings& settings = command.settings;
  std::atomic<bool> stopped = false;
  const auto work = [&] {
    Solved solved{{}, header_for("solve", settings)};
    Record& record = solved.record;
    record.instance = as_utf8(command.file);
    about(command.file, [&] {
      const std::string contents = !text ? read_instance_text(command.file, settings.reading, record.warnings)
                                   : settings.reading.relax_integers ? without_integers(*text)
                                                                     : *text;
      Environment environment;
      environment.interrupted = [&] { return stopped.load(std::memory_order_relaxed); };
      RunOptions options = settings.options;
      options.hulls = false;
      solve_instance(read_instance(parse_json(contents), {}, record.warnings), options, environment, record);
    });
    return solved;
  };
  return interruptibly(work, [&] { stopped = true; });
}

void sweep_here(Words words) {
  words.insert(words.begin(), "sweep");
  const auto command = std::get<SweepCommand>(parse_command_line(std::move(words)));
  std::atomic<bool> has_turn = false;
  const auto sweep = [&] {
    const auto turn = take_turn();
    set_stop_signalled(false);
    has_turn = true;
    World world(/*alone=*/true);
    Team team(world, work);
    return run(command, team);
  };
  interruptibly(sweep, [&] {
    if (has_turn) set_stop_signalled(true);
  });
}

void report_here(Words words) {
  words.insert(words.begin(), "report");
  const auto command = std::get<ReportCommand>(parse_command_line(std::move(words)));
  const auto turn = take_turn();
  World world(/*alone=*/true);
  Team team(world, work);
  run(command, team);
}

/// A run's "results" as JSON Lines, or one of its tables; and whether it is complete.
std::pair<std::string, bool> read_run(const std::string& path, const std::string& part) {
  const auto turn = take_turn();
  RunReader reader(path);
  std::string text;
  if (part == "results") {
    reader.for_each([&](const Record& record) { text += write_result(record); });
  } else if (!part.empty()) {
    const CsvWriter table = table_named(part, reader.header());
    text = table.header();
    reader.for_each([&](const Record& record) { text += table.rows(record); });
  }
  return {std::move(text), reader.header().complete};
}

void define(py::module_& module) {
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError).doc() =
      "The model, a file or an option is wrong. The message names the cause.";
  module.attr("version") = version();
  py::class_<Solved>(module, "Solved")
      .def("json", [](const Solved& solved) { return write_result(solved.record); })
      .def("summary", [](const Solved& solved) { return summary_of(solved.record); })
      .def("report",
           [](const Solved& solved, const Words& plots) {
             return result_report(solved.record, solved.header, plots).html();
           })
      .def("table", [](const Solved& solved, const std::string& name) {
        const CsvWriter table = table_named(name, solved.header);
        return table.header() + table.rows(solved.record);
      });
  module.def("solve", solve_one);
  module.def("sweep", sweep_here);
  module.def("report", report_here, py::call_guard<py::gil_scoped_release>());
  module.def("read_run", read_run, py::call_guard<py::gil_scoped_release>());
  module.def("check", [](const std::string& text) {
    Warnings ignored;
    read_instance(parse_json(text), {}, ignored);
  });
}

}  // namespace
}  // namespace nasp

// NOLINTNEXTLINE: the code of the macro is pybind11's
PYBIND11_MODULE(_core, module) { nasp::define(module); }
