#pragma once

#include "core/tree/tree.hpp"

// The steps that pairs and integers have in common; see check::Half.

namespace nasp {

/// Narrows the node to the other half. The checker's last sum has to close this one.
void rule_out(const Lpcc& problem, check::Half half, Visit& visit);

void add_limit(const Limit& limit, Node& node);

/// Narrows a node to one of its halves.
void enter_half(const Lpcc& problem, check::Half half, Node& node);

/// Replaces the node by its two halves, of which this one is searched first.
Verdict branch_on_half(const Lpcc& problem, check::Half first, Visit& visit);

}  // namespace nasp
