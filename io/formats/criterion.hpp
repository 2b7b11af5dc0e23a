#pragma once

#include "io/formats/instance.hpp"

namespace nasp {

/// Reads a linear expression in `player.variable`, `player.definition`, `market.name`, a common follower's
/// `follower.variable`, and a country's linear outcomes. A bare name will do where only one owner has it, and
/// a bare quantity is the sum over all countries.
Linear read_criterion(const Instance& instance, std::string_view text);

}  // namespace nasp
