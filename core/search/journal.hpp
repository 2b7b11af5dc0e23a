#pragma once

#include "core/search/branching.hpp"

namespace nasp {

/// A search under the fingerprint of its problem.
struct JournalEntry {
  /// The key of a migrated search, which the question asked in its place takes over.
  static constexpr std::uint64_t unclaimed = 0;

  std::uint64_t key = 0;
  Search search;
  /// The subtrees that have been cut off as tasks, oldest first; see division.hpp.
  std::vector<Search> parts;
};

/// The best value that a search has reached, and the most by which any point can be better.
struct Outlook {
  double best = infinity;
  double gap = infinity;
};

/// The searches of a step in progress. A resumed solve repeats its last step, and finds them here.
struct Journal {
  std::vector<JournalEntry> entries;
  std::int64_t nodes = 0;  ///< Visited by all searches so far, those of earlier steps too.
  Outlook outlook;         ///< Of the long search that last moved. It is for show, and is not stored.
};

}  // namespace nasp
