#pragma once

#include "core/base/linear.hpp"

namespace nasp {

/// L D L' factors of a diagonal plus the sum of weight * a a' over some sparse columns a, in the order of the
/// nodes. The pattern is fixed, so a change at one node is mended along its path in the elimination tree.
///
/// A pivot has the sign of its node's diagonal, and a vanishing one is replaced by a tiny one. A singular
/// system then gets some solution if it has any, and otherwise a huge move along which nothing else changes.
class NodeFactors {
 public:
  /// A place in a list of columns.
  struct Place {
    int column = 0;
    int position = 0;
  };

  /// The terms of each column rise. They must outlive this, and their coefficients may change. Pivots count
  /// as vanishing beside `typical_weight`, and beside their own terms.
  NodeFactors(int nodes, std::vector<std::span<const Term>> columns, double typical_weight);

  void factorize();
  /// With the factors as they are.
  void solve();
  /// Mends the factors and the solution, after the inputs have changed only at the nodes of these
  /// rising terms. Returns the nodes whose solution has changed.
  std::span<const int> renew(std::span<const Term> touched);

  [[nodiscard]] std::span<const Place> columns_at(int node) const { return incident_.of(node); }

  std::vector<double> diagonal;
  std::vector<double> weights;  ///< Of the columns.
  std::vector<double> right;
  std::vector<double> solution;

 private:
  /// A list for each node.
  template <class T>
  struct Lists {
    std::vector<int> starts{0};
    std::vector<T> items;

    [[nodiscard]] std::span<const T> of(int node) const {
      return {items.data() + starts[node], items.data() + starts[node + 1]};
    }
    /// Sorts pairs of a node and an item, which `for_each` passes to its argument, into the lists.
    void gather(int nodes, const auto& for_each);
  };

  void eliminate(int node);
  void substitute(int node);
  [[nodiscard]] int parent(int node) const { return below_.of(node).empty() ? -1 : below_.of(node).front(); }

  std::vector<std::span<const Term>> columns_;
  double typical_weight_;
  Lists<Place> incident_;
  Lists<int> below_;     ///< The pattern of L by columns,
  Lists<Place> beside_;  ///< and by rows, with positions in `lower_`.
  Lists<int> children_;
  std::vector<double> lower_;
  std::vector<double> pivots_;
  std::vector<double> inverses_;
  std::vector<double> forward_;
  std::vector<double> work_;
  std::vector<int> is_stale_;
  std::vector<int> is_on_path_;
  std::vector<int> has_changed_;
  std::vector<int> changed_;
  std::vector<int> waiting_;
};

}  // namespace nasp
