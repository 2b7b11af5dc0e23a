#pragma once

#include <optional>

#include "core/model/game.hpp"

namespace nasp {

/// The term most to blame if the follower's objective is not convex in its own variables.
std::optional<Product> nonconvex_term(const Follower& follower);

}  // namespace nasp
