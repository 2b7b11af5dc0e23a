#pragma once

#include <string>
#include <string_view>

namespace nasp {

bool is_gzip(std::string_view bytes);

/// The contents of a gzip file. Throws InputError if it is damaged, or they are over the limit of a file.
std::string gunzip(std::string_view bytes);

}  // namespace nasp
