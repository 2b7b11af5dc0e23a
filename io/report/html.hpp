#pragma once

#include <string_view>

#include "io/output/text_table.hpp"

// Pieces of HTML. Parameters named `html` are taken as they are; all others are text, and are escaped.

namespace nasp {

std::string escaped(std::string_view text);

/// <tag>text</tag>
std::string element(std::string_view tag, std::string_view text);

std::string html_table(const Cells& rows);

/// Figures side by side, as many as the screen has room for.
std::string html_grid(std::string_view html);

/// A section that opens on a click.
std::string html_details(std::string_view summary, std::string_view html, bool open);

/// A whole page that loads nothing else and runs no script.
std::string html_page(std::string_view title, std::string_view html);

}  // namespace nasp
