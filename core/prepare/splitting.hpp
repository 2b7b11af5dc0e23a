#pragma once

#include <optional>

#include "core/check/blocks.hpp"

namespace nasp {

/// Finds blocks in a player's problem, if it has some that are worth a search of their own. They share at
/// most one column, and only the first `own_rows` rows, the leader's, may run across them.
///
/// Such a row always holds, or defines a total that nothing else restricts. With `hopes`, it may also be one
/// that the blocks' best points could break.
std::optional<check::Split> find_split(const Searched& problem, int primal, int own_rows, bool hopes);

}  // namespace nasp
