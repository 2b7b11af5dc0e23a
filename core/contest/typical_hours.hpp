#pragma once

#include "core/model/dispatch.hpp"

namespace nasp {

/// A market without storage in at most so many hours. Each is the mean of some that are alike, and has their
/// weight. Neighbours are alike too, which shortens the walk from one to the next.
Dispatch typical_hours(const Dispatch& dispatch, int count);

}  // namespace nasp
