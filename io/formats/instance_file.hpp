#pragma once

#include <map>
#include <optional>

#include "io/text/text_file.hpp"

namespace nasp {

/// How input files are read. A run stores the text that they lead to, so it need not store them.
struct ReadOptions {
  bool relax_integers = false;
  /// Texts in UTF-8 that stand in for the files of these paths, which need not exist.
  std::map<std::string, std::string> stand_ins = {};
};

/// The decoded contents of a file, or its stand-in.
std::string read_given_text(const std::string& path, const ReadOptions& options, Warnings& warnings);

/// Whether a folder's file counts as an instance: its name ends in .json, .mps or .mps.gz, in any case.
/// PyPSA's own JSON files in a network's folder do not.
bool is_instance_file(const std::string& path);

/// The AUX file beside an MPS file. Nothing if there is none, or if `path` is no MPS file.
std::optional<std::string> aux_file_of(const std::string& path);

/// The JSON text of an instance: a file's own, a policy file's with its network inside, or the game that an
/// MPS file and its AUX file describe. A folder stands for its policy.json. The message of an InputError
/// leaves it to the caller to name `path`.
std::string read_instance_text(const std::string& path, const ReadOptions& options, Warnings& warnings);

}  // namespace nasp
