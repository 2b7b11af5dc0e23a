#include "mpi/commands/sweep_inputs.hpp"

#include <filesystem>

#include "io/formats/scenario_format.hpp"
#include "io/limits.hpp"
#include "io/solve_instance.hpp"
#include "io/text/strings.hpp"
#include "mpi/commands/inputs.hpp"
#include "mpi/commands/run_settings.hpp"
#include "partition/sweep_plan.hpp"

namespace nasp {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> files_in(const std::string& folder) {
  std::vector<std::string> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error);
       !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
    std::error_code ignored;
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (is_instance_file(entry->path().string()) && !entry->is_directory(ignored)) {
      files.push_back(entry->path().string());
    }
  }
  if (error) throw InputError(folder + ": cannot read the folder: " + error.message());
  if (files.empty())
    throw InputError(folder + ": the folder holds no .json files, and no .mps or .mps.gz files");
  std::sort(files.begin(), files.end());
  return files;
}

/// Throws unless some file fits what `check` tries on it. Files that cannot be read become rows later.
template <class Read, class Check>
void require_fit(const std::vector<std::string>& files, const ReadOptions& reading, const Read& read,
                 const Check& check) {
  std::string misfit;
  for (const std::string& file : files) {
    bool readable = false;
    try {
      Warnings ignored;
      const auto contents = read(parse_json(read_instance_text(file, reading, ignored)));
      readable = true;
      check(contents);
      return;
    } catch (const InputError& error) {
      if (misfit.empty() && readable) misfit = as_utf8(file) + ": " + error.what();
    }
  }
  if (!misfit.empty()) throw InputError(misfit);
}

void require_fit(const Scenario& settings, const std::vector<std::string>& files,
                 const ReadOptions& reading) {
  require_fit(
      files, reading, [](Json document) { return document; },
      [&](const Json& document) { require_keys(document, settings); });
}

bool fits(const std::string& key, const std::vector<std::string>& files, const ReadOptions& reading) {
  try {
    require_fit({{key, "0"}}, files, reading);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// The criterion is read under the first scenario, as settings can add variables.
void require_fitting_options(const RunHeader& header, const std::vector<std::string>& files,
                             const ReadOptions& reading) {
  if (header.options.criterion.empty() && !header.options.hulls && !header.options.ranges) return;
  Scenario first;
  for (const auto* group : {&header.table.columns, &header.axes}) {
    for (const Axis& axis : *group) {
      if (!axis.values.front().empty()) first.push_back({axis.key, axis.values.front()});
    }
  }
  Warnings ignored;
  require_fit(
      files, reading, [&](const Json& document) { return read_instance(document, first, ignored); },
      [&](const Instance& instance) { options_for(instance, header.options); });
}

void require_fitting_keys(const RunHeader& header, const std::vector<std::string>& files,
                          const ReadOptions& reading) {
  Scenario keys;
  for (const auto* group : {&header.table.columns, &header.axes}) {
    for (const Axis& axis : *group) {
      require_fit({{axis.key, "0"}}, files, reading);
      keys.push_back({axis.key, "0"});
    }
  }
  // A table may have columns for different files, but all axes apply at once.
  if (header.table.columns.empty() && keys.size() > 1) require_fit(keys, files, reading);
}

}  // namespace

std::vector<std::string> list_files(const std::vector<std::string>& inputs) {
  std::vector<std::string> files;
  for (const std::string& input : inputs) {
    std::error_code ignored;
    for (std::string& file : fs::is_directory(input, ignored) ? files_in(input) : std::vector{input}) {
      // A sweep reads its files more than once, which a pipe does not allow.
      if (fs::is_other(file, ignored))
        throw InputError(file + ": a sweep needs plain files, not pipes or devices");
      files.push_back(std::move(file));
    }
  }
  return files;
}

RunHeader sweep_header(const SweepCommand& command, const std::vector<std::string>& files,
                       Warnings& warnings) {
  RunHeader header = header_for("sweep", command.settings);
  auto scenarios = static_cast<double>(files.size());
  for (const std::string& axis : command.vary)
    scenarios *= static_cast<double>(about("--vary " + in_quotes(axis), [&] { return axis_size(axis); }));
  require_sweep_size(scenarios, limits::scenarios);
  for (const std::string& axis : command.vary) header.axes.push_back(read_axis(axis));
  if (!command.scenarios.empty()) {
    require_different(command.scenarios, command.settings.output);
    header.table = about(command.scenarios, [&] {
      const auto is_key = [&](const std::string& key) { return fits(key, files, command.settings.reading); };
      return read_scenario_table(read_given_text(command.scenarios, command.settings.reading, warnings),
                                 warnings, is_key);
    });
  }
  require_fitting_keys(header, files, command.settings.reading);
  require_fitting_options(header, files, command.settings.reading);
  for (const std::string& file : files) require_different(file, command.settings.output);
  return header;
}

}  // namespace nasp
