#include "core/tree/division.hpp"

#include <utility>

#include "core/check/ledger.hpp"

namespace nasp {
namespace {

/// Many for each of 64 ranks: most parts end early, and the oldest holds up the cutting of new ones.
constexpr std::int64_t most_parts = 1024;
/// The parts that a search earns with each budget of nodes that it has visited.
constexpr std::int64_t parts_a_budget = 4;
/// Enough for a part to use its budget, though most of them may close at once.
constexpr std::size_t nodes_in_part = 16;
constexpr std::size_t cells_in_part = 64;
constexpr std::size_t few_parts = 4;
/// Up to this many open nodes, those with the least bounds go first. Beyond, the newest do, as in depth-first
/// search. That bounds their memory.
constexpr std::size_t most_sorted = 4096;

/// Lowers the search's curve by the arcs that have a source, and keeps only the segments in use.
void merge_curve(Curve curve, std::vector<Segment> segments, Search& whole) {
  std::erase_if(curve, [](const Arc& arc) { return arc.source < 0; });
  for (Arc& arc : curve) arc.source += length(whole.segments);
  whole.curve = whole.curve.empty() ? std::move(curve) : lower_envelope(whole.curve, curve);
  segments.insert(segments.begin(), std::move_iterator(whole.segments.begin()),
                  std::move_iterator(whole.segments.end()));
  whole.segments.clear();
  std::vector<int> kept(segments.size(), -1);
  for (Arc& arc : whole.curve) {
    if (kept[arc.source] < 0) {
      kept[arc.source] = length(whole.segments);
      whole.segments.push_back(std::move(segments[arc.source]));
    }
    arc.source = kept[arc.source];
  }
}

/// Enters a key in a hash table, whose first entry counts the others. False if it is there already.
bool enter(std::uint64_t key, std::vector<std::uint64_t>& table) {
  if (table.empty() || 2 * table[0] + 2 > table.size()) {
    const auto old = std::exchange(table, std::vector<std::uint64_t>(2 * table.size() + 63));
    for (std::size_t k = 1; k < old.size(); ++k) {
      if (old[k] != 0) enter(old[k], table);
    }
  }
  std::size_t place = 1 + key % (table.size() - 1);
  while (table[place] != 0 && table[place] != key) place = 1 + place % (table.size() - 1);
  if (table[place] == key) return false;
  table[place] = key;
  ++table[0];
  return true;
}

/// Unless a search lists polyhedra, its leaves are the neighbours of cells. Each is opened once.
void open_neighbours(std::vector<Leaf> leaves, Search& whole) {
  for (Leaf& leaf : leaves) {
    Node node{std::move(leaf.encoding)};
    if (enter(check::hash_of(node) | 1U, whole.seen)) whole.open.push_back(std::move(node));
  }
}

}  // namespace

void cut_parts(const Goal& goal, JournalEntry& entry) {
  std::vector<Node>& open = entry.search.open;
  if (open.empty() || std::ssize(entry.search.leaves) >= goal.listing.most) return;
  if (goal.listing.pauses()) {
    // A listing has an order to keep.
    if (entry.parts.empty()) entry.parts.push_back({std::exchange(open, {}), entry.search.cutoff, {}, {}, 0});
    return;
  }
  // A part knows nothing of the solutions of those before it, so a young search has few.
  const std::int64_t room =
      std::min(most_parts, 1 + parts_a_budget * entry.search.nodes / goal.budget) - std::ssize(entry.parts);
  if (room <= 0) return;
  std::size_t count = std::min(static_cast<std::size_t>(room), open.size());
  std::size_t share = open.size() <= most_sorted ? nodes_in_part : open.back().encoding.size() + 1;
  if (!entry.search.seen.empty()) {
    // A cell is soon done, and its neighbours come back. So parts wait until they are full, but for a few.
    share = cells_in_part;
    count =
        std::min(count, std::max<std::size_t>(open.size() / share, entry.parts.size() < few_parts ? 1 : 0));
  }
  const std::size_t first = open.size() - std::min(open.size(), count * share);
  entry.parts.resize(entry.parts.size() + count, {{}, entry.search.cutoff, {}, {}, 0});
  for (std::size_t k = first; k < open.size(); ++k)
    entry.parts[entry.parts.size() - count + (open.size() - 1 - k) % count].open.push_back(
        std::move(open[k]));
  open.resize(first);
  for (Search& part : std::span(entry.parts).last(count)) {
    for (Arc& arc : part.curve = entry.search.curve) arc.source = -1;
    part.replies = entry.search.replies;
  }
}

void merge_part(const Goal& goal, Search outcome, JournalEntry& entry) {
  Search& whole = entry.search;
  entry.parts.erase(entry.parts.begin());
  whole.nodes += outcome.nodes;
  check::merge(outcome.ledger, whole.ledger);
  for (KnownReply& reply : outcome.replies) remember(std::move(reply), whole.replies, Search::replies_kept);
  if (goal.aim != Aim::all_polyhedra) open_neighbours(std::exchange(outcome.leaves, {}), whole);
  std::move(outcome.leaves.begin(), outcome.leaves.end(), std::back_inserter(whole.leaves));
  std::move(outcome.open.begin(), outcome.open.end(), std::back_inserter(whole.open));
  if (goal.aim == Aim::all_polyhedra) return;
  if (goal.aim == Aim::least_curve) merge_curve(std::move(outcome.curve), std::move(outcome.segments), whole);
  if (goal.aim == Aim::least_curve) whole.cutoff = std::min(whole.cutoff, outcome.cutoff);
  if (!outcome.solutions.empty() && promising(outcome.cutoff, whole.cutoff)) {
    whole.cutoff = outcome.cutoff;
    std::move(outcome.solutions.begin(), outcome.solutions.end(), std::back_inserter(whole.solutions));
    while (whole.solutions.size() > Search::solutions_kept) whole.solutions.erase(whole.solutions.begin());
  }
  const bool is_content = goal.aim == Aim::any_point && !whole.solutions.empty();
  const auto is_closed = [&](const Node& node) { return is_content || !promising(node.bound, whole.cutoff); };
  const auto close = [&](std::vector<Node>& nodes) {
    for (const Node& node : nodes) {
      if (goal.checked_above < whole.cutoff && is_closed(node)) check::discard(node, whole.ledger);
    }
    std::erase_if(nodes, is_closed);
  };
  close(whole.open);
  const auto is_spent = [&](const Search& part) {
    return std::all_of(part.open.begin(), part.open.end(), is_closed);
  };
  if (std::all_of(entry.parts.begin(), entry.parts.end(), is_spent)) {
    for (Search& part : entry.parts) close(part.open);
    entry.parts.clear();
  }
  if (goal.aim != Aim::any_point && whole.open.size() <= most_sorted) {
    std::stable_sort(whole.open.begin(), whole.open.end(),
                     [](const Node& a, const Node& b) { return a.bound > b.bound; });
  }
}

double bytes_held(const JournalEntry& entry) {
  const auto of_nodes = [](const std::vector<Node>& nodes) {
    if (nodes.empty()) return 0.0;
    // The last stands for all, and a list that grows has room to spare.
    const Node& node = nodes.back();
    return static_cast<double>(nodes.size() * (2 * sizeof node + node.encoding.size() + node.faces.size() +
                                               node.limits.size() * sizeof(Limit) +
                                               4 * node.cuts.size() * sizeof(Halfspace)));
  };
  const std::vector<Leaf>& leaves = entry.search.leaves;
  double bytes = of_nodes(entry.search.open) + 8.0 * length(entry.search.seen);
  if (!leaves.empty()) bytes += length(leaves) * (200.0 + 4.0 * length(leaves.back().encoding));
  // A part is in its task too.
  double replies = 0;
  for (const KnownReply& reply : entry.search.replies)
    replies += static_cast<double>(sizeof reply + reply.values.size() * sizeof(Term));
  for (const Search& part : entry.parts) bytes += 2 * (of_nodes(part.open) + replies);
  return bytes;
}

double proved_bound(const JournalEntry& entry) {
  double bound = entry.search.cutoff;
  for (const Node& node : entry.search.open) bound = std::min(bound, node.bound);
  for (const Search& part : entry.parts) {
    for (const Node& node : part.open) bound = std::min(bound, node.bound);
  }
  return bound;
}

}  // namespace nasp
