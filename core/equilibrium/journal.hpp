#pragma once

#include "core/equilibrium/survey.hpp"
#include "core/model/curve.hpp"
#include "core/model/program.hpp"

// Searches in progress as plain data, which is sent to ranks, stored and resumed.

namespace nasp {

/// A narrower range for a column or, counted on from the last column, for a row.
struct Limit {
  int column = 0;
  Interval range;
};

/// Entry 2v of a face is for the lower bound of v, and 2v + 1 for its upper one. The columns come first, and
/// then the rows. Each is `unsettled` or one of these.
namespace face {
inline constexpr std::uint8_t held = 1;
inline constexpr std::uint8_t slack = 2;  ///< Another node has the optima at which the bound is tight.
}  // namespace face

/// terms . x + constant is at least 0, or is above 0 if it is strict.
struct Halfspace {
  std::vector<Term> terms;
  double constant = 0;
  bool is_strict = false;
};

/// A subtree that is still to be searched, and a lower bound on its cost.
struct Node {
  Encoding encoding;
  double bound = -infinity;
  std::vector<Limit> limits = {};
  Encoding faces = {};               ///< Empty unless the search branches on faces; see rules/faces.hpp.
  std::vector<Halfspace> cuts = {};  ///< What the search of a game with commons has left of a cell.
};

/// A complementary point in the polyhedron `encoding`. With a ray, the cost falls without end along it.
struct Solution {
  Encoding encoding;
  std::vector<double> point;
  std::vector<double> ray;
};

/// A non-empty complementarity polyhedron. `closure` also marks the slacks that happen to be 0 all over it.
/// Under a quadratic cost, `closure` names a face instead, on which the cost is convex.
struct Leaf {
  Encoding encoding;
  Encoding closure;
};

/// The points of a polyhedron on the line between two, along which the link of a block moves.
struct Segment {
  Encoding encoding;
  std::vector<double> start;
  std::vector<double> end;
};

/// The checker's account of a search, or of a part of one; see check/ledger.hpp.
struct Ledger {
  std::uint64_t balance = 0;  ///< The hashes of the nodes that were opened, less those that were dealt with.
  std::uint64_t subject = 0;  ///< The hash of the problem and the cost.
  std::uint64_t reliefs = 0;  ///< The hash of the reliefs that the steps rely on.
  double least = infinity;    ///< No point of a closed node costs less.
  Curve floor = {};           ///< Nor, where nodes were closed along a link, less than this at its value.
};

/// A choice of an integer follower. It does not depend on the leader's cost, so it serves all later searches.
struct KnownReply {
  int follower = 0;          ///< See IntegerFollower::number.
  std::vector<Term> values;  ///< Of the follower's own variables and its links, unless they are 0.
  bool is_best = false;      ///< Whether it is known to be optimal at those links.
  bool operator==(const KnownReply&) const = default;
};

/// Makes a reply the newest of a list, which forgets its oldest ones.
inline void remember(KnownReply reply, std::vector<KnownReply>& replies, std::size_t most) {
  std::erase(replies, reply);
  if (replies.size() >= most) replies.erase(replies.begin());
  replies.push_back(std::move(reply));
}

struct Search {
  static constexpr std::size_t solutions_kept = 3;
  static constexpr std::size_t replies_kept = 256;

  std::vector<Node> open;
  /// Only points that cost less are of interest. Each solution lowers it to its own cost.
  double cutoff = infinity;
  /// The last few improving solutions, the best one last.
  std::vector<Solution> solutions;
  std::vector<Leaf> leaves;
  std::int64_t nodes = 0;
  Ledger ledger = {};
  /// In a block with a link, these stand for the cutoff and the solutions: the least cost found at each value
  /// of the link, and the sources of its arcs. A cutoff of -infinity says that the block has no such curve.
  Curve curve = {};
  std::vector<Segment> segments = {};
  /// In a search from cell to cell, a hash table of the cells that have been opened; see tree/division.cpp.
  std::vector<std::uint64_t> seen = {};
  std::vector<KnownReply> replies = {};  ///< Those that were last of use.
  Findings findings = {};  ///< All that a task of a policy game yields. They are sent, but never stored.

  [[nodiscard]] bool finished() const { return open.empty(); }
  [[nodiscard]] bool unbounded() const { return !solutions.empty() && !solutions.back().ray.empty(); }
};

/// A search under the fingerprint of its problem.
struct JournalEntry {
  /// The key of a migrated search, which the question asked in its place takes over.
  static constexpr std::uint64_t unclaimed = 0;

  std::uint64_t key = 0;
  Search search;
  /// The subtrees that have been cut off as tasks, oldest first; see tree/division.hpp.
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
  std::int64_t nodes = 0;           ///< Visited by all searches so far, those of earlier steps too.
  std::vector<KnownReply> replies;  ///< What the searches of earlier steps have left to those of this one.
  Outlook outlook;  ///< Of the long search that last moved. It is for show, and is not stored.
};

}  // namespace nasp
