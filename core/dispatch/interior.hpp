#pragma once

#include "core/dispatch/span.hpp"

namespace nasp {

/// Prices of the span's nodes from which a walk can start. A large span would need too long a walk from just
/// anywhere, so Mehrotra's interior-point method takes them near those that clear it.
std::vector<double> guessed_prices(const Span& span);

}  // namespace nasp
