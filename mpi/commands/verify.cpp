#include <fmt/format.h>

#include "core/equilibrium/solve.hpp"
#include "io/formats/result_format.hpp"
#include "io/output/summary.hpp"
#include "io/store/files.hpp"
#include "io/store/run_reader.hpp"
#include "mpi/commands/console.hpp"
#include "mpi/commands/inputs.hpp"
#include "mpi/ranks/signals.hpp"
#include "mpi/ranks/team.hpp"

namespace nasp {
namespace {

/// `figures` is a result object, of which the total and the outcomes are checked.
Certificate check(const Instance& instance, const Result& result, const Json& figures,
                  const SolveOptions& options, Executor* executor) {
  Environment environment;
  environment.executor = executor;
  environment.interrupted = stop_signalled;
  Certificate certificate = verify(instance.game, result, options, environment);
  if (const auto figure = certificate.passed ? misstated_figure(figures, instance, result) : std::nullopt)
    return {false, *figure + " does not follow from the strategies"};
  if (certificate.passed && options.pure && result.status == Status::equilibrium && !result.pure)
    return {false, "the equilibrium is not pure"};
  return certificate;
}

ExitCode verify_result(const VerifyCommand& command, Executor& executor) {
  Warnings warnings;
  const Json document =
      about(command.result, [&] { return parse_json(read_text_file(command.result, warnings)); });
  const Scenario scenario = about(command.result, [&] { return read_result_scenario(document); });
  const Instance instance = load_instance(command.file, command.reading, scenario, warnings);
  const Result result = about(command.result, [&] { return read_result(document, instance.game); });
  Console().warn(warnings);
  SolveOptions options;
  options.tolerance = command.tolerance.value_or(options.tolerance);
  options.turnover_tolerance = command.tolerance.value_or(options.turnover_tolerance);
  options.pure = command.pure;
  const Certificate certificate = check(instance, result, document, options, &executor);
  std::string text = (certificate.passed ? "verified: " : "not verified: ") + certificate.method + "\n";
  if (certificate.passed && std::isfinite(result.epsilon))
    text += "these strategies are " + epsilon_text(result) + "\n";
  write_text(text);
  return certificate.passed ? exit_decided : exit_failure;
}

ExitCode verify_run(const VerifyCommand& command, Executor& executor) {
  RunReader reader(command.file);
  SolveOptions options;
  options.tolerance = command.tolerance.value_or(reader.header().options.solver.tolerance);
  options.turnover_tolerance = command.tolerance.value_or(reader.header().options.solver.turnover_tolerance);
  options.pure = command.pure || reader.header().options.solver.pure;
  TextOutput out;
  std::int64_t passed = 0;
  std::int64_t trusting = 0;
  std::int64_t failed = 0;
  std::int64_t undecided = 0;
  std::pair<std::int64_t, Json> document{-1, {}};
  reader.for_each([&](const Record& record) {
    if (!record.result.decided()) {
      ++undecided;
      return;
    }
    const Certificate certificate = about(command.file, [&] {
      if (document.first != record.input)
        document = {record.input, parse_json(reader.file().input_text(record.input))};
      Warnings ignored;
      const Instance instance = read_instance(document.second, record.scenario, ignored);
      Record outcomes;
      outcomes.countries = record.countries;
      // For a few players, messages take longer than the searches.
      return check(instance, record.result, parse_json(write_result(outcomes)), options,
                   instance.game.players.size() > 16 || instance.game.dispatch ? &executor : nullptr);
    });
    ++(certificate.passed ? passed : failed);
    if (certificate.passed && !certificate.independent) ++trusting;
    if (!certificate.passed)
      out.write(fmt::format("not verified: {}: {}\n", title_of(record), certificate.method));
  });
  Console().warn(reader.warnings());
  if (trusting > 0)
    out.write(fmt::format("{} of the verified answers rest on a step that the checker does not confirm\n",
                          trusting));
  out.write(fmt::format("{}: {} verified, {} failed, {} without an answer to check\n", command.file, passed,
                        failed, undecided));
  out.commit();
  return failed == 0 && passed > 0 ? exit_decided : exit_failure;
}

}  // namespace

ExitCode run(const VerifyCommand& command, Team& team) {
  SpreadExecutor executor(team);
  return command.result.empty() ? verify_run(command, executor) : verify_result(command, executor);
}

}  // namespace nasp
