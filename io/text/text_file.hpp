#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/limits.hpp"

namespace nasp {

/// Remarks that do not stop the work. Their texts are fixed, so that a sweep can show each once.
using Warnings = std::vector<std::string>;

/// UTF-8 from bytes in UTF-8, UTF-16, UTF-32 or, with a warning, Windows-1252. Throws InputError for binary
/// data.
std::string decode_text(std::string_view bytes, Warnings& warnings);

/// The bytes of a file. The message of an InputError leaves it to the caller to name the file.
std::string read_file(const std::string& path, std::size_t most_bytes = limits::file_bytes);

/// Likewise, its decoded contents.
std::string read_text_file(const std::string& path, Warnings& warnings);

/// The text itself if it is UTF-8, and otherwise its reading as Latin-1. For file names.
std::string as_utf8(std::string_view bytes);

}  // namespace nasp
