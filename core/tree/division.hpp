#pragma once

#include "core/equilibrium/journal.hpp"
#include "core/search/task.hpp"

// One search on many ranks. Its open nodes are cut into parts, each a task with a budget of nodes and the
// cutoff of that moment. The outcomes are taken in the order of the parts, whenever they arrive, and after
// each one new parts are cut. So the course of the search depends on the problem alone, and no rank waits for
// a round to end.

namespace nasp {

/// Cuts parts off the open nodes, until as many are under way as the search has earned by its length.
/// `root` is the task that they are for, without a search.
void cut_parts(const Task& root, JournalEntry& entry);

/// Takes in what has become of the oldest part. If that ends the search, the other parts are dropped.
void merge_part(const Task& root, Search outcome, JournalEntry& entry);

/// An estimate of the memory of the leaves, and of the nodes that are open or under way.
double bytes_held(const Task& root, const JournalEntry& entry);

/// No point costs less: the least of the cutoff and the bounds of all nodes that are open or under way.
double proved_bound(const JournalEntry& entry);

}  // namespace nasp
