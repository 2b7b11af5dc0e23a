#include "core/energy/cycles.hpp"

#include <numeric>

namespace nasp {
namespace {

/// Breadth-first searches among the edges that have been added.
class GrowingGraph {
 public:
  GrowingGraph(int nodes, std::span<const std::array<int, 2>> edges)
      : edges_(edges), touching_(nodes), reached_by_(nodes, unreached) {}

  void add(int edge) {
    for (const int node : edges_[edge]) touching_[node].push_back(edge);
  }
  [[nodiscard]] bool is_alone(int node) const { return touching_[node].empty(); }

  /// The nodes in the order in which they are reached, until `goal` is.
  const std::vector<int>& search(int start, int goal = -1) {
    for (const int node : reached_) reached_by_[node] = unreached;
    reached_.assign(1, start);
    reached_by_[start] = length(edges_);
    for (int k = 0; k < length(reached_) && start != goal; ++k) {
      for (const int edge : touching_[reached_[k]]) {
        const int next = across(edge, reached_[k]);
        if (reached_by_[next] != unreached) continue;
        reached_by_[next] = edge;
        reached_.push_back(next);
        if (next == goal) return reached_;
      }
    }
    return reached_;
  }

  /// An edge that is yet to be added, and the shortest way back to its start.
  std::vector<Term> cycle_of(int edge) {
    const auto [start, end] = edges_[edge];
    search(start, end);
    std::vector<Term> cycle{{edge, 1}};
    for (int node = end; node != start; node = across(reached_by_[node], node))
      cycle.push_back({reached_by_[node], edges_[reached_by_[node]][0] == node ? 1.0 : -1.0});
    return cycle;
  }

 private:
  static constexpr int unreached = -1;

  [[nodiscard]] int across(int edge, int node) const { return edges_[edge][0] + edges_[edge][1] - node; }

  std::span<const std::array<int, 2>> edges_;
  std::vector<std::vector<int>> touching_;
  std::vector<int> reached_by_;
  std::vector<int> reached_;
};

}  // namespace

// The graph is built up outwards from one node of each part, for one magnitude of impedances after another.
std::vector<std::vector<Term>> short_cycles(int nodes, std::span<const std::array<int, 2>> edges,
                                            std::span<const double> impedances) {
  constexpr double far = 1000;
  if (edges.empty()) return {};
  std::vector<int> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int edge) { return impedances[edge]; });
  const double median = impedances[order[order.size() / 2]];
  std::ranges::sort(order);
  GrowingGraph whole(nodes, edges);
  for (const int edge : order) whole.add(edge);
  std::vector<int> rank(nodes, -1);
  for (int start = 0, ranked = 0; start < nodes; ++start) {
    if (rank[start] >= 0) continue;
    for (const int node : whole.search(start)) rank[node] = ranked++;
  }
  const auto ranks_of = [&](int edge) {
    const auto [first, last] = std::minmax(rank[edges[edge][0]], rank[edges[edge][1]]);
    const auto magnitude = static_cast<int>(std::lround(std::log(impedances[edge] / median) / std::log(far)));
    return std::array{magnitude, last, first, edge};
  };
  std::sort(order.begin(), order.end(), [&](int a, int b) { return ranks_of(a) < ranks_of(b); });
  GrowingGraph graph(nodes, edges);
  std::vector<std::vector<Term>> cycles;
  for (const int edge : order) {
    const auto [a, b] = edges[edge];
    if (a == b || (!graph.is_alone(a) && !graph.is_alone(b) && graph.search(a, b).back() == b))
      cycles.push_back(graph.cycle_of(edge));
    graph.add(edge);
  }
  return cycles;
}

}  // namespace nasp
