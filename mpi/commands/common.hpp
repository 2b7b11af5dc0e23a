#pragma once

#include "core/base/error.hpp"
#include "io/formats/instance.hpp"
#include "io/store/run_store.hpp"
#include "mpi/commands/commands.hpp"

// What several commands need.

namespace nasp {

/// Runs `step`, and names the file in the message of its InputError.
template <class Step>
auto about(const std::string& file, const Step& step) {
  try {
    return step();
  } catch (const InputError& error) {
    throw InputError(as_utf8(file) + ": " + error.what());
  }
}

Instance load_instance(const std::string& file, const Scenario& scenario, Warnings& warnings);

RunHeader header_for(const char* command, const RunSettings& settings);

IfExists if_exists(const RunSettings& settings);

/// Throws InputError if writing `output` would destroy `input`.
void require_different(const std::string& input, const std::string& output);

/// The results of a run by status.
class Tally {
 public:
  void add(Status status) { ++counts_[status]; }
  [[nodiscard]] std::int64_t total() const;
  /// As in "12 results: 10 equilibrium, 2 error".
  [[nodiscard]] std::string text() const;
  /// Bad input goes before a failure, and that before a limit.
  [[nodiscard]] ExitCode exit_code() const;

 private:
  std::map<Status, std::int64_t> counts_;
};

/// In any letter case.
bool has_extension(const std::string& path, std::string_view extension);

/// Seconds since the program started.
double uptime();

std::string version_text();

}  // namespace nasp
