#include <numeric>

#include <boost/dynamic_bitset.hpp>

#include "core/hull/reduction.hpp"

namespace nasp {
namespace {

using Sides = boost::dynamic_bitset<>;

/// The columns that a chain of rows links to the player's variables. The multipliers of a linear follower
/// are not linked: which of them are 0 says nothing about the variables.
std::vector<bool> linked_columns(const KktSystem& system) {
  const Polyhedron& lp = system.problem.relaxation;
  std::vector<bool> linked(lp.columns.size());
  std::fill_n(linked.begin(), system.primal, true);
  for (bool grew = true; grew;) {
    grew = false;
    for (int r = 0; r < length(lp.rows); ++r) {
      const auto row = lp.row(r);
      const auto count =
          std::count_if(row.begin(), row.end(), [&](const Term& term) { return linked[term.index]; });
      if (count == 0 || count == std::ssize(row)) continue;
      for (const Term& term : row) linked[term.index] = true;
      grew = true;
    }
  }
  return linked;
}

}  // namespace

std::vector<Encoding> without_faces(const KktSystem& system, const std::vector<Leaf>& leaves) {
  const std::vector<bool> linked = linked_columns(system);
  std::vector<Sides> zeros;
  std::vector<std::size_t> counts;
  for (const Leaf& leaf : leaves) {
    Sides& sides = zeros.emplace_back();
    for (std::size_t k = 0; k < leaf.closure.size(); ++k) {
      sides.push_back((leaf.closure[k] & first_zero) != 0);
      sides.push_back((leaf.closure[k] & second_zero) != 0 && linked[system.problem.pairs[k].second.index]);
    }
    counts.push_back(sides.count());
  }
  // A polyhedron lies in each that has only some of its zeros, so those with the fewest go first.
  std::vector<std::size_t> order(leaves.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::tie(counts[a], zeros[a], a) < std::tie(counts[b], zeros[b], b);
  });
  std::vector<std::size_t> kept;
  for (const std::size_t leaf : order) {
    Stop::poll();
    const auto smaller = std::partition_point(kept.begin(), kept.end(),
                                              [&](std::size_t k) { return counts[k] < counts[leaf]; });
    const bool repeated = !kept.empty() && zeros[kept.back()] == zeros[leaf];
    if (!repeated && std::none_of(kept.begin(), smaller,
                                  [&](std::size_t k) { return zeros[k].is_subset_of(zeros[leaf]); })) {
      kept.push_back(leaf);
    }
  }
  std::sort(kept.begin(), kept.end());
  std::vector<Encoding> polyhedra;
  polyhedra.reserve(kept.size());
  for (const std::size_t leaf : kept) polyhedra.push_back(leaves[leaf].encoding);
  return polyhedra;
}

}  // namespace nasp
