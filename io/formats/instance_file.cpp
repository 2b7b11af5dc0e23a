#include "io/formats/instance_file.hpp"

#include <filesystem>
#include <fstream>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/bilevel/levels.hpp"
#include "io/bilevel/mps_reader.hpp"
#include "io/pypsa/policy_format.hpp"
#include "io/text/gzip.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

bool has_ending(std::string_view path, std::string_view ending) {
  return path.size() >= ending.size() && same_letters(path.substr(path.size() - ending.size()), ending);
}

/// The path without its ending, if it is that of an MPS file.
std::optional<std::string> mps_stem(const std::string& path) {
  for (const std::string_view ending : {".mps", ".mps.gz"}) {
    if (has_ending(path, ending)) return path.substr(0, path.size() - ending.size());
  }
  return std::nullopt;
}

std::string file_name(const std::string& path) {
  return as_utf8(std::filesystem::path(path).filename().string());
}

/// The bytes tell whether a file is packed, as browsers unpack downloads and keep their names.
std::string read_unpacked(const std::string& path, Warnings& warnings) {
  const std::string bytes = read_file(path);
  return is_gzip(bytes) ? decode_text(gunzip(bytes), warnings) : decode_text(bytes, warnings);
}

/// Removes the key 'integer' from the blocks under a key, and from their followers. False if none has it.
bool drop_integers(Json& parent, std::string_view key) {
  Json* list = parent.find(key);
  if (list == nullptr || list->as<Json::Array>() == nullptr) return false;
  bool dropped = false;
  for (Json& block : *list->as<Json::Array>()) {
    const auto is_list = [](const Member& member) { return same_letters(member.name, "integer"); };
    if (auto* members = block.as<Json::Object>()) dropped = std::erase_if(*members, is_list) > 0 || dropped;
    dropped = drop_integers(block, "followers") || dropped;
  }
  return dropped;
}

std::string without_integers(std::string text) {
  Json document = parse_json(text);
  const bool of_players = drop_integers(document, "players");
  return drop_integers(document, "followers") || of_players ? JsonWriter(3).value(document).finish()
                                                            : std::move(text);
}

/// A policy file that holds its network may be as large as that.
bool is_large_policy(const std::string& path) {
  std::error_code error;
  if (std::filesystem::file_size(path, error) <= limits::file_bytes || error) return false;
  std::string start(65536, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  return start.find(policy_format) != std::string::npos;
}

bool is_network_folder(const std::filesystem::path& folder) {
  std::error_code ignored;
  return std::filesystem::exists(folder / "buses.csv", ignored);
}

}  // namespace

std::string read_given_text(const std::string& path, const ReadOptions& options, Warnings& warnings) {
  const auto stand_in = options.stand_ins.find(path);
  if (stand_in != options.stand_ins.end()) return stand_in->second;
  return decode_text(read_file(path, is_large_policy(path) ? limits::network_bytes : limits::file_bytes),
                     warnings);
}

bool is_instance_file(const std::string& path) {
  const std::string name = file_name(path);
  if ((name == "crs.json" || name == "meta.json") &&
      is_network_folder(std::filesystem::path(path).parent_path()))
    return false;
  return has_ending(path, ".json") || mps_stem(path);
}

std::optional<std::string> aux_file_of(const std::string& path) {
  const auto stem = mps_stem(path);
  if (!stem) return std::nullopt;
  for (const char* ending : {".aux", ".AUX", ".aux.gz", ".txt", ".TXT"}) {
    std::error_code ignored;
    if (std::filesystem::exists(*stem + ending, ignored)) return *stem + ending;
  }
  return std::nullopt;
}

std::string read_instance_text(const std::string& path, const ReadOptions& options, Warnings& warnings) {
  const bool is_file = !options.stand_ins.contains(path);
  if (is_file && has_ending(path, ".aux"))
    throw InputError("this is an AUX file; name the MPS file beside it instead");
  if (const std::filesystem::path policy = std::filesystem::path(path) / policy_file_name;
      is_file && !path.empty()) {
    std::error_code ignored;
    if (std::filesystem::exists(policy, ignored))
      return read_instance_text(policy.string(), options, warnings);
    if (is_network_folder(path))
      throw InputError("this network has no policy.json; name a policy file, which says who leads on it");
  }
  const auto stem = is_file ? mps_stem(path) : std::nullopt;
  if (!stem) {
    std::string text = with_network_inside(read_given_text(path, options, warnings), path, warnings);
    return options.relax_integers ? without_integers(std::move(text)) : text;
  }
  BilevelProgram program = read_mps(read_unpacked(path, warnings), warnings);
  const auto aux = aux_file_of(path);
  if (!aux) {
    throw InputError(
        fmt::format("expected the AUX file {0}.aux or {0}.txt beside it, to say which columns and "
                    "rows are the follower's",
                    file_name(*stem)));
  }
  try {
    program = with_follower(std::move(program), read_aux(read_unpacked(*aux, warnings), warnings), warnings);
  } catch (const InputError& error) {
    throw InputError(file_name(*aux) + ": " + error.what());
  }
  return bilevel_game_text(program, options.relax_integers);
}

}  // namespace nasp
