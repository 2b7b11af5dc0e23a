#pragma once

#include <variant>

#include "core/energy/generator.hpp"
#include "core/energy/network_family.hpp"
#include "core/energy/pool.hpp"
#include "core/model/families.hpp"
#include "io/formats/instance_file.hpp"
#include "io/record.hpp"
#include "io/report/report_options.hpp"

// The commands of the program as plain data. Each `run` does one on the master rank, and returns its exit
// code.

namespace nasp {

class Team;

enum ExitCode : std::uint8_t { exit_decided = 0, exit_failure = 1, exit_bad_input = 2, exit_stopped = 3 };

ExitCode exit_code_of(Status status);

enum class ProgressStyle : std::uint8_t { automatic, bar, lines, none };

/// What solve and sweep share.
struct RunSettings {
  RunOptions options;
  ReadOptions reading;
  std::string output;
  bool resume = false;
  bool overwrite = false;
  bool json = false;
  bool timings = false;
  double checkpoint_interval = 30;
  double wall_time = infinity;
  ProgressStyle progress = ProgressStyle::automatic;
  double progress_interval = 10;
};

struct SolveCommand {
  std::string file;
  RunSettings settings;
};

struct SweepCommand {
  std::vector<std::string> inputs;
  std::vector<std::string> vary;
  std::string scenarios;
  RunSettings settings;
};

/// Where a command's text goes: to standard output if the path is empty.
struct Destination {
  std::string path;
  bool overwrite = false;
};

struct ExportCommand {
  std::string run;
  std::string format;  ///< Empty to follow the output's name and the table.
  std::string table;
  Destination output;
};

struct StatusCommand {
  std::string run;
};

struct VerifyCommand {
  std::string file;
  std::string result;  ///< Empty if the file is a run.
  std::optional<double> tolerance;
  bool pure = false;
  ReadOptions reading;
};

struct ReportCommand {
  std::string run;
  ReportOptions options;
  Destination output;
  std::string charts;  ///< A folder for the charts as SVG files.
};

struct ConvertCommand {
  std::string file;
  ReadOptions reading;
  Destination output;
};

struct SubsetSum {
  std::vector<int> items;
  int from = 1;
  int bits = 2;
};

struct GenerateCommand {
  std::variant<MarketShape, GameShape, KnapsackShape, PoolShape, NetworkShape, SubsetSum> family;
  std::uint64_t seed = 0;
  std::optional<int> count;
  Destination output;
};

/// Help or the version.
struct PrintCommand {
  std::string text;
};

using Command = std::variant<PrintCommand, SolveCommand, SweepCommand, ExportCommand, StatusCommand,
                             VerifyCommand, ReportCommand, ConvertCommand, GenerateCommand>;

std::string version_text();

/// Throws InputError for bad options.
Command parse_command_line(std::vector<std::string> arguments);

ExitCode run(const PrintCommand& command, Team& team);
ExitCode run(const SolveCommand& command, Team& team);
ExitCode run(const SweepCommand& command, Team& team);
ExitCode run(const ExportCommand& command, Team& team);
ExitCode run(const StatusCommand& command, Team& team);
ExitCode run(const VerifyCommand& command, Team& team);
ExitCode run(const ReportCommand& command, Team& team);
ExitCode run(const ConvertCommand& command, Team& team);
ExitCode run(const GenerateCommand& command, Team& team);

}  // namespace nasp
