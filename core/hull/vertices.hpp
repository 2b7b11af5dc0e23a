#pragma once

#include "core/hull/block.hpp"
#include "core/lp/answer.hpp"

namespace nasp {

/// The same block written as its vertices and extreme rays, by the double description method.
/// Nothing is returned if they are too many to be of use, or rounding has spoilt them.
std::optional<Block> generated_block(const Block& block, int primal, Context context);

}  // namespace nasp
