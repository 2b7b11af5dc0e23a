#pragma once

#include "io/formats/instance_file.hpp"
#include "io/record.hpp"

namespace nasp {

struct InputFile {
  std::string path;
  std::uint64_t fingerprint = 0;  ///< Of its text.
  std::string problem;            ///< Why it could not be read, if so.
  std::vector<std::string> warnings;
  bool is_policy_game = false;
};

/// What a run was asked to do.
struct RunHeader {
  std::string command;  ///< solve or sweep
  std::string program_version;
  std::int64_t scenarios = 1;
  bool complete = false;  ///< Whether every scenario has its final result.
  RunOptions options;
  std::vector<InputFile> inputs;
  std::vector<Axis> axes;
  ScenarioTable table;

  [[nodiscard]] bool has_policy_games() const {
    return std::ranges::any_of(inputs, &InputFile::is_policy_game);
  }
};

/// Reads an instance into `text`, as JSON. A file that cannot be read has a problem and no text.
InputFile read_input(const std::string& path, const ReadOptions& options, std::string& text);

/// Throws InputError, saying what changed, unless `wanted` would give the results that `stored` has.
/// A longer time limit and any memory limit are allowed.
void require_resumable(const RunHeader& stored, const RunHeader& wanted);

/// The options as on the command line, in a fixed order.
std::vector<Setting> option_words(const RunHeader& header);

}  // namespace nasp
