#pragma once

#include <string>

namespace [[gnu::visibility("default")]] nasp {

/// As in "1.2.3".
std::string version();

/// A line for each numerical library that the solver was built with.
std::string library_versions();

}  // namespace nasp
