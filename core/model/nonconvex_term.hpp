#pragma once

#include <optional>

#include "core/model/game.hpp"

namespace nasp {

/// The term that most keeps the follower's objective from being convex in its own variables, if it is not.
std::optional<Product> nonconvex_term(const Follower& follower);

}  // namespace nasp
