#pragma once

#include "core/model/dispatch.hpp"

namespace nasp {

/// The balances of so many hours as hour * (balances of an hour) + balance, in an order in which eliminating
/// them makes few new entries. Those that join the hours come last, every second hour's before the others,
/// so that a change in one hour reaches few of them.
std::vector<int> elimination_order(const Dispatch& dispatch, int hours);

}  // namespace nasp
