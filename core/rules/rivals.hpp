#pragma once

#include "core/model/problem.hpp"
#include "core/tree/tree.hpp"

namespace nasp {

/// Like minimize(), over the points at which no rival can gain.
///
/// Each complementary point is held against the rivals' best responses. One that gains becomes a cut: the
/// rival spends no more than that response would cost it. Cuts last for one task.
void minimize(const Lpcc& problem, std::span<const Rival> rivals, std::span<const double> cost, Aim aim,
              std::int64_t budget, Context context, Search& search);

}  // namespace nasp
