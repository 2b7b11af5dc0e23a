#pragma once

#include "core/base/error.hpp"
#include "io/formats/instance.hpp"
#include "io/formats/instance_file.hpp"

// The files that commands are given.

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

Instance load_instance(const std::string& file, const ReadOptions& options, const Scenario& scenario,
                       Warnings& warnings);

/// Throws InputError if writing `output` would destroy `input`, or the AUX file that goes with it.
void require_different(const std::string& input, const std::string& output);

/// In any letter case.
bool has_extension(const std::string& path, std::string_view extension);

}  // namespace nasp
