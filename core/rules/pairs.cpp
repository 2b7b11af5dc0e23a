#include "core/rules/pairs.hpp"

#include "core/rules/kinks.hpp"

namespace nasp {
namespace {

/// Beyond this many open nodes the search goes depth first, which bounds their number.
constexpr std::size_t most_compared = 1000;

bool narrow(Interval by, Interval& range) {
  range = {std::max(range.lower, by.lower), std::min(range.upper, by.upper)};
  return range.lower <= range.upper;
}

}  // namespace

int branching_pair(const Relaxed& relaxed, const Encoding& encoding, std::span<const double> balance) {
  int chosen = -1;
  double largest = 0;
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] != unsettled) continue;
    const double multiplier = relaxed.value(relaxed.problem.pairs[k].second);
    const double slack = relaxed.value(relaxed.problem.pairs[k].first);
    if (std::min(multiplier, slack) <= 0) continue;
    const double score = multiplier * slack * (balance.empty() ? 1 : 1e-3 + balance[k]);
    if (chosen < 0 || score > largest) {
      largest = score;
      chosen = k;
    }
  }
  for (int k = chosen; k > 0 && relaxed.problem.pairs[k].follows; --k) {
    if (encoding[k - 1] == unsettled) chosen = k - 1;
  }
  return chosen;
}

std::uint8_t nearer_side(const Relaxed& relaxed, const Pair& pair) {
  return relaxed.value(pair.first) < relaxed.value(pair.second) ? first_zero : second_zero;
}

void branch(const Lpcc& problem, int pair, std::uint8_t first, Node node, Search& search) {
  search.open.push_back(node);
  settle(problem, pair, first_zero + second_zero - first, search.open.back().encoding);
  settle(problem, pair, first, node.encoding);
  search.open.push_back(std::move(node));
}

bool is_planar(const Lpcc& problem, const std::vector<Plane>& planes) {
  std::size_t kinks = 0;
  for (const Plane& plane : planes) kinks += plane.kinks.size();
  return 2 * kinks > problem.pairs.size();
}

void put_best_last(std::vector<Node>& open) {
  if (open.size() > most_compared) return;
  std::iter_swap(open.rbegin(),
                 std::min_element(open.rbegin(), open.rend(),
                                  [](const Node& a, const Node& b) { return a.bound < b.bound; }));
}

Encoding polyhedron_of(const Relaxed& relaxed, Encoding encoding) {
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if (encoding[k] == unsettled) encoding[k] = nearer_side(relaxed, relaxed.problem.pairs[k]);
  }
  return encoding;
}

void accept(const Relaxed& relaxed, Encoding encoding, double cost, Search& search) {
  search.cutoff = cost;
  if (search.solutions.size() == Search::solutions_kept) search.solutions.erase(search.solutions.begin());
  search.solutions.push_back({polyhedron_of(relaxed, std::move(encoding)), relaxed.answer.values, {}});
  if (relaxed.unbounded) search.solutions.back().ray = relaxed.answer.ray;
}

bool narrow(std::span<const Interval> ranges, Bounds& bounds) {
  for (std::size_t j = 0; j < ranges.size(); ++j) {
    if (!narrow(ranges[j], bounds.columns[j])) return false;
  }
  return true;
}

bool narrow(std::span<const Limit> limits, Bounds& bounds) {
  return std::all_of(limits.begin(), limits.end(),
                     [&](const Limit& limit) { return narrow(limit.range, bounds.columns[limit.column]); });
}

}  // namespace nasp
