#pragma once

#include "io/bilevel/bilevel_program.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Reads an MPS file in free or fixed layout, as a program in which all is the leader's. An InputError names
/// the line. CoinMpsIO does not serve here, as it ignores OBJSENSE and refuses lines that are indented by
/// tabs.
BilevelProgram read_mps(std::string_view text, Warnings& warnings);

}  // namespace nasp
