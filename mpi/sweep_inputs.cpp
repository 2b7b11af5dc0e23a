#include "mpi/sweep_inputs.hpp"

#include <filesystem>

#include "io/formats/scenario_format.hpp"
#include "io/text/strings.hpp"
#include "mpi/common.hpp"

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
    } else if (same_letters(entry->path().extension().string(), ".json") && !entry->is_directory(ignored)) {
      files.push_back(entry->path().string());
    }
  }
  if (error) throw InputError(folder + ": cannot read the folder: " + error.message());
  if (files.empty()) throw InputError(folder + ": the folder holds no .json files");
  std::sort(files.begin(), files.end());
  return files;
}

/// Throws unless the settings have a place in some file. Files that cannot be read become rows later.
void require_fit(const Scenario& settings, const std::vector<std::string>& files) {
  std::string misfit;
  for (const std::string& file : files) {
    Json document;
    try {
      Warnings ignored;
      document = parse_json(read_text_file(file, ignored));
      with_scenario(document, settings);
      return;
    } catch (const InputError& error) {
      if (misfit.empty() && !document.is_null()) misfit = as_utf8(file) + ": " + error.what();
    }
  }
  if (!misfit.empty()) throw InputError(misfit);
}

void require_fitting_keys(const RunHeader& header, const std::vector<std::string>& files) {
  Scenario keys;
  for (const auto* group : {&header.table.columns, &header.axes}) {
    for (const Axis& axis : *group) {
      require_fit({{axis.key, "0"}}, files);
      keys.push_back({axis.key, "0"});
    }
  }
  // A table may have columns for different files, but all axes apply at once.
  if (header.table.columns.empty() && keys.size() > 1) require_fit(keys, files);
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
  for (const std::string& axis : command.vary)
    header.axes.push_back(about("--vary " + in_quotes(axis), [&] { return read_axis(axis); }));
  if (!command.scenarios.empty()) {
    require_different(command.scenarios, command.settings.output);
    header.table = about(command.scenarios, [&] {
      return read_scenario_table(read_text_file(command.scenarios, warnings), warnings);
    });
  }
  require_fitting_keys(header, files);
  std::string text;
  for (const std::string& file : files) {
    require_different(file, command.settings.output);
    header.inputs.push_back(read_input(file, text));
  }
  return header;
}

}  // namespace nasp
