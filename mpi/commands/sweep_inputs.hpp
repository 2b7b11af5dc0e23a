#pragma once

#include "io/store/run_header.hpp"
#include "mpi/commands/commands.hpp"

namespace nasp {

/// The files of a sweep in its order: each file as named, and each folder's instances, at any depth, by
/// name.
std::vector<std::string> list_files(const std::vector<std::string>& inputs);

/// The header of a sweep over these files, without its inputs. Throws InputError for a bad axis or table, or
/// for keys that fit no file, so that a misspelt key does not fill a run with errors.
RunHeader sweep_header(const SweepCommand& command, const std::vector<std::string>& files,
                       std::vector<std::string>& warnings);

}  // namespace nasp
