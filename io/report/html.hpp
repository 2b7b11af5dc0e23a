#pragma once

#include <string>
#include <string_view>

namespace nasp {

/// For HTML and SVG alike.
std::string escaped(std::string_view text);

/// <tag>text</tag>
std::string element(std::string_view tag, std::string_view text);

}  // namespace nasp
