// The module nasp._core. It passes text, so Python has the readers, the options and the messages of the
// program. Sweeps run in a process of their own; see mpi/commands/host.hpp.

#include <atomic>
#include <future>
#include <map>
#include <mutex>

#include <pthread.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "core/base/error.hpp"
#include "core/equilibrium/policy.hpp"
#include "core/version.hpp"
#include "io/formats/market_format.hpp"
#include "io/formats/result_format.hpp"
#include "io/memory_meter.hpp"
#include "io/output/hourly_tables.hpp"
#include "io/output/summary.hpp"
#include "io/pypsa/policy_format.hpp"
#include "io/report/report.hpp"
#include "io/solve_instance.hpp"
#include "io/store/hdf5.hpp"
#include "io/stored_results.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/strings.hpp"
#include "mpi/commands/inputs.hpp"
#include "mpi/commands/run_settings.hpp"

namespace nasp {
namespace {

namespace py = pybind11;

using Words = std::vector<std::string>;

/// Runs `work` on another thread without the GIL. When a signal raises an exception, as Ctrl-C does, it sets
/// `stopped`, waits for the work to end, and passes the exception on.
template <class Work>
auto interruptibly(const Work& work, std::atomic<bool>& stopped) {
  auto outcome = std::async(std::launch::async, work);
  while (true) {
    bool ready = false;
    {
      const py::gil_scoped_release unlocked;
      ready = outcome.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
    }
    stopped = stopped || PyErr_CheckSignals() != 0;
    if (stopped && ready) throw py::error_already_set();
    if (ready) return outcome.get();
  }
}

/// The same for work that takes an environment.
template <class Work>
auto interruptibly(const Work& work) {
  std::atomic<bool> stopped = false;
  Environment environment;
  environment.interrupted = [&] { return stopped.load(std::memory_order_relaxed); };
  return interruptibly([&] { return work(environment); }, stopped);
}

/// A fork waits for the thread that uses HDF5, or the child would have a lock that nobody opens.
void hold_hdf5_across_forks() {
  thread_local std::unique_lock<std::mutex> held;
  const auto release = [] { held.unlock(); };
  ::pthread_atfork([] { held = hdf5::exclusive(); }, release, release);
}

struct Solved {
  Record record;
  RunHeader header;
  std::string text;           ///< Of a policy game, whose hourly tables need it.
  std::string labels = "[]";  ///< See producer_labels().
};

/// Sets up a model, and gives it to `use` unless a limit comes first. `words` are options and a file, and a
/// `text` stands in for the contents of that.
template <class Use>
Solved with_instance(Words words, const std::optional<std::string>& text, const Use& use) {
  words.insert(words.begin(), "solve");
  auto command = std::get<SolveCommand>(parse_command_line(std::move(words)));
  RunSettings& settings = command.settings;
  settings.options.hulls = false;
  if (text) settings.reading.stand_ins[command.file] = *text;
  return interruptibly([&](Environment environment) {
    Solved solved{{}, header_for("solve", settings), {}};
    Record& record = solved.record;
    record.instance = as_utf8(command.file);
    MemoryMeter meter(settings.options.solver.memory_limit, /*shared=*/true);
    environment.out_of_memory = [&] { return meter.is_over_limit(); };
    about(command.file, [&] {
      std::string whole = read_instance_text(command.file, settings.reading, record.warnings);
      const Json document = parse_json(whole);
      solved.header.inputs.emplace_back().is_policy_game = is_policy(document);
      if (is_policy(document)) solved.text = std::move(whole);
      if (const auto instance = set_up(document, settings.options.solver, environment, record)) {
        solved.labels = producer_labels(document);
        use(*instance, settings.options, environment, record);
      }
    });
    return solved;
  });
}

/// As a run, so that later releases read it too. Only a policy game has its input there.
void save(const Solved& solved, const std::string& path) {
  const auto lock = hdf5::exclusive();
  RunFileWriter writer(path + ".writing", path);
  writer.set_header(solved.header);
  if (!solved.text.empty()) writer.add_input_text(solved.text);
  writer.add(solved.record);
  writer.finish({});
  if (std::rename(writer.temporary().c_str(), path.c_str()) != 0) fail_to_write(path);
}

/// A run holds no means of definitions, so they are given, by player.
Solved load(const std::string& path,
            const std::vector<std::vector<std::pair<std::string, double>>>& definitions) {
  const auto lock = hdf5::exclusive();
  RunReader reader(path);
  Solved solved{{}, reader.header(), reader.header().has_policy_games() ? reader.file().input_text(0) : ""};
  reader.for_each([&](const Record& record) { solved.record = record; });
  for (std::size_t i = 0; i < definitions.size(); ++i) {
    for (const auto& [name, mean] : definitions[i])
      solved.record.result.players.at(i).definitions.push_back({name, mean});
  }
  return solved;
}

/// A run's "results" as JSON Lines, one of its tables, or the "labels" of its producers as lines of [index,
/// labels]; whether it is complete; and warnings.
std::tuple<std::string, bool, Words> read_run(const std::string& path, const std::string& part) {
  const auto lock = hdf5::exclusive();
  RunReader reader(path);
  std::string text;
  if (part == "results") {
    for_each_result(reader, [&](const Record& record) { text += write_result(record); });
  } else if (part == "labels") {
    std::map<std::int64_t, std::string> labels;
    reader.for_each([&](const Record& record) {
      if (record.countries.empty()) return;
      std::string& known = labels[record.input];
      if (known.empty()) known = producer_labels(parse_json(reader.file().input_text(record.input)));
      text += JsonWriter().array().integer(record.index).literal(trim(known)).end().finish();
    });
  } else if (!part.empty()) {
    TableWriter table(part, reader.header(),
                      [&](std::int64_t input) { return reader.file().input_text(input); });
    text = table.header();
    const auto add = [&](const Record& record) { text += table.rows(record); };
    part == name_of(CsvTable::definitions) ? for_each_result(reader, add) : reader.for_each(add);
  }
  Words warnings = reader.warnings();
  for (std::string& warning : warnings) warning = as_utf8(warning);
  return {std::move(text), reader.header().complete, std::move(warnings)};
}

/// A policy game that has been read, with its network inside its text.
struct PolicyModel {
  /// For each leader, its values with their probabilities.
  using Choices = std::vector<std::vector<std::pair<double, double>>>;

  explicit PolicyModel(const std::string& given)
      : text(read_instance_text("policy", {.stand_ins = {{"policy", given}}}, warnings)),
        game(read_instance(parse_json(text), {}, warnings).game) {}

  static std::vector<Strategy> strategies_of(const Choices& choices) {
    std::vector<Strategy> strategies(choices.size());
    for (std::size_t i = 0; i < choices.size(); ++i) {
      for (const auto& [value, probability] : choices[i]) strategies[i].push_back({probability, {value}});
    }
    return strategies;
  }

  [[nodiscard]] std::pair<std::vector<std::array<double, 3>>, double> outcome(const Choices& choices) const {
    const PolicyOutcome found = interruptibly([&](const Environment& environment) {
      return outcome_of(game, strategies_of(choices), environment);
    });
    std::vector<std::array<double, 3>> rows;
    rows.reserve(found.players.size());
    for (const Account& own : found.players) rows.push_back({own.objective, own.tonnes, own.mean_price});
    return {rows, found.tonnes};
  }

  [[nodiscard]] std::vector<std::array<double, 5>> curve(int leader, const Choices& choices) const {
    const std::vector<PayoffPiece> pieces = interruptibly([&](const Environment& environment) {
      return payoff_curve(game, leader, strategies_of(choices), environment);
    });
    std::vector<std::array<double, 5>> rows;
    rows.reserve(pieces.size());
    for (const auto& [from, to, payoff, slope, bend] : pieces)
      rows.push_back({from, to, payoff, slope, bend});
    return rows;
  }

  Words warnings;
  std::string text;
  Game game;
};

void define_errors(py::module_& module) {
  static const py::handle input_error =
      py::exception<InputError>(module, "InputError", PyExc_ValueError).release();
  input_error.doc() = "The model, a file or an option is wrong. The message names the cause.";
  // A message may hold a path that is not in UTF-8.
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(std::move(thrown));
    } catch (const InputError& error) {
      PyErr_SetString(input_error.ptr(), as_utf8(error.what()).c_str());
    }
  });
}

void define(py::module_& module) {
  define_errors(module);
  hold_hdf5_across_forks();
  const py::call_guard<py::gil_scoped_release> without_gil;
  module.attr("version") = version();
  py::class_<Solved>(module, "Solved")
      .def_readonly("labels", &Solved::labels)
      .def("json", [](const Solved& solved) { return write_result(solved.record); })
      .def("summary", [](const Solved& solved) { return summary_of(solved.record); })
      .def("report",
           [](const Solved& solved, const Words& plots) {
             return result_report(solved.record, solved.header, plots).html();
           })
      .def("table",
           [](const Solved& solved, const std::string& name) {
             return interruptibly([&](const Environment& environment) {
               TableWriter table(
                   name, solved.header, [&](std::int64_t /*input*/) { return solved.text; }, environment);
               return table.header() + table.rows(solved.record);
             });
           })
      .def("save", save, without_gil);
  py::class_<PolicyModel>(module, "PolicyModel")
      .def(py::init<const std::string&>())
      .def_readonly("text", &PolicyModel::text)
      .def_readonly("warnings", &PolicyModel::warnings)
      .def_property_readonly("leaders", [](const PolicyModel& model) { return names_in(model.game.players); })
      .def("outcome", &PolicyModel::outcome)
      .def("curve", &PolicyModel::curve);
  module.def("solve", [](Words words, const std::optional<std::string>& text) {
    return with_instance(std::move(words), text, solve_instance);
  });
  module.def("load", load, without_gil);
  module.def("read_run", read_run, without_gil);
  module.def("check", [](Words words, const std::string& text) {
    with_instance(std::move(words), text, [](const auto&... /*ignored*/) {});
  });
}

}  // namespace
}  // namespace nasp

// NOLINTNEXTLINE: the code of the macro is pybind11's
PYBIND11_MODULE(_core, module) { nasp::define(module); }
