#pragma once

#include "core/tree/tree.hpp"

// One search on many ranks. Its open nodes are cut into parts, each a task with a budget of nodes and the
// cutoff of that moment. The outcomes are taken in the order of the parts, whenever they arrive, and after
// each one new parts are cut. So the course of the search depends on the problem alone, and no rank waits for
// a round to end.

namespace nasp {

/// Cuts parts off the open nodes, until as many are under way as the search has earned by its length.
void cut_parts(const Goal& goal, JournalEntry& entry);

/// Takes in what has become of the oldest part. If that ends the search, the other parts are dropped.
void merge_part(const Goal& goal, Search outcome, JournalEntry& entry);

/// An estimate of the memory of the leaves, and of the nodes that are open or under way.
double bytes_held(const JournalEntry& entry);

/// No point costs less: the least of the cutoff and the bounds of all nodes that are open or under way.
double proved_bound(const JournalEntry& entry);

}  // namespace nasp
