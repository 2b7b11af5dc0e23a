#include "mpi/commands/inputs.hpp"

#include <filesystem>

#include "io/text/strings.hpp"

namespace nasp {

Instance load_instance(const std::string& file, const ReadOptions& options, const Scenario& scenario,
                       Warnings& warnings) {
  return about(file, [&] {
    return read_instance(parse_json(read_instance_text(file, options, warnings)), scenario, warnings);
  });
}

bool has_extension(const std::string& path, std::string_view extension) {
  return same_letters(std::filesystem::path(path).extension().string(), extension);
}

void require_different(const std::string& input, const std::string& output) {
  std::error_code ignored;
  const std::optional<std::string> aux = aux_file_of(input);
  if (std::filesystem::equivalent(input, output, ignored) ||
      (aux && std::filesystem::equivalent(*aux, output, ignored)))
    throw InputError(output + ": the output is also an input");
}

}  // namespace nasp
