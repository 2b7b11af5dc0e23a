#pragma once

#include "core/model/dispatch.hpp"

namespace nasp::check {

/// The same market with fewer quantities. Generators of one bus, carrier and owner that start and stop at
/// the same prices, whatever the instruments, run at the same share of their sizes. They become one.
Dispatch pooled(const Dispatch& dispatch);

}  // namespace nasp::check
