#include "mpi/commands/common.hpp"

#include <filesystem>
#include <utility>

#include <fmt/core.h>

#include "core/version.hpp"
#include "io/names.hpp"
#include "io/store/hdf5.hpp"
#include "io/text/strings.hpp"
#include "mpi/ranks/world.hpp"

namespace nasp {
namespace {

const Stopwatch since_start;

}  // namespace

ExitCode exit_code_of(Status status) {
  if (status == Status::equilibrium || status == Status::no_equilibrium) return exit_decided;
  if (status == Status::time_limit || status == Status::interrupted) return exit_stopped;
  return status == Status::error ? exit_bad_input : exit_failure;
}

Instance load_instance(const std::string& file, const Scenario& scenario, Warnings& warnings) {
  return about(file,
               [&] { return read_instance(parse_json(read_text_file(file, warnings)), scenario, warnings); });
}

RunHeader header_for(const char* command, const RunSettings& settings) {
  RunHeader header;
  header.command = command;
  header.program_version = version();
  header.options = settings.options;
  return header;
}

IfExists if_exists(const RunSettings& settings) {
  if (settings.resume) return IfExists::resume;
  return settings.overwrite ? IfExists::overwrite : IfExists::refuse;
}

bool has_extension(const std::string& path, std::string_view extension) {
  return same_letters(std::filesystem::path(path).extension().string(), extension);
}

void require_different(const std::string& input, const std::string& output) {
  std::error_code ignored;
  if (std::filesystem::equivalent(input, output, ignored))
    throw InputError(output + ": the output is also an input");
}

std::int64_t Tally::total() const {
  std::int64_t sum = 0;
  for (const auto& entry : counts_) sum += entry.second;
  return sum;
}

std::string Tally::text() const {
  std::string text = counted(total(), "result");
  const char* separator = ":";
  for (const auto& [status, count] : counts_)
    text += fmt::format("{} {} {}", std::exchange(separator, ","), count, name_of(status));
  return text;
}

ExitCode Tally::exit_code() const {
  for (const Status status :
       {Status::error, Status::numerical_failure, Status::time_limit, Status::interrupted}) {
    if (counts_.contains(status)) return exit_code_of(status);
  }
  return exit_decided;
}

double uptime() { return since_start.seconds(); }

std::string version_text() {
  return fmt::format("nasp-mpi {}, run format {}\n{}{}HDF5 {}\n", version(), run_format_version,
                     library_versions(), World::library_versions(), hdf5::library_version());
}

ExitCode run(const PrintCommand& command, Team& /*team*/) {
  write_text(command.text);
  return exit_decided;
}

}  // namespace nasp
