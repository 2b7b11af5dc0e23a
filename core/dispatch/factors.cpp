#include "core/dispatch/factors.hpp"

#include <numeric>
#include <utility>

#include "core/base/stop.hpp"

namespace nasp {

template <class T>
void NodeFactors::Lists<T>::gather(int nodes, const auto& for_each) {
  starts.assign(nodes + 2, 0);
  for_each([&](int node, const T& /*item*/) { ++starts[node + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  items.resize(starts.back());
  for_each([&](int node, const T& item) { items[starts[node + 1]++] = item; });
}

NodeFactors::NodeFactors(int nodes, std::vector<std::span<const Term>> columns, double typical_weight)
    : weights(columns.size()), columns_(std::move(columns)), typical_weight_(typical_weight) {
  for (auto* list : {&diagonal, &right, &solution, &pivots_, &inverses_, &forward_, &work_})
    list->resize(nodes);
  for (auto* list : {&is_stale_, &is_on_path_, &has_changed_, &changed_, &waiting_}) list->resize(nodes + 1);
  incident_.gather(nodes, [&](const auto& add) {
    for (int c = 0; c < length(columns_); ++c) {
      for (int k = 0; k < length(columns_[c]); ++k) add(columns_[c][k].index, Place{c, k});
    }
  });
  // A node's pattern is that of its own columns and of its children.
  std::vector<int> last_child(nodes, -1);
  std::vector<int> sibling(nodes);
  std::vector<int> seen_at(nodes, -1);
  std::vector<int> pattern;
  for (int node = 0; node < nodes; ++node) {
    pattern.clear();
    const auto add = [&](int other) {
      if (other > node && std::exchange(seen_at[other], node) != node) pattern.push_back(other);
    };
    for (const Place& place : incident_.of(node)) {
      for (const Term& term : columns_[place.column]) add(term.index);
    }
    for (int child = last_child[node]; child >= 0; child = sibling[child])
      std::ranges::for_each(below_.of(child), add);
    std::ranges::sort(pattern);
    below_.items.insert(below_.items.end(), pattern.begin(), pattern.end());
    below_.starts.push_back(length(below_.items));
    if (!pattern.empty()) sibling[node] = std::exchange(last_child[pattern.front()], node);
    Stop::note_work(pattern.size());
  }
  lower_.resize(below_.items.size());
  beside_.gather(nodes, [&](const auto& add) {
    for (int node = 0; node < nodes; ++node) {
      for (int k = below_.starts[node]; k < below_.starts[node + 1]; ++k)
        add(below_.items[k], Place{node, k});
    }
  });
  children_.gather(nodes, [&](const auto& add) {
    for (int node = 0; node < nodes; ++node) {
      if (parent(node) >= 0) add(parent(node), node);
    }
  });
}

inline void NodeFactors::eliminate(int node) {
  double* const work = work_.data();
  const int* const rows = below_.items.data();
  double* const lower = lower_.data();
  double pivot = diagonal[node];
  for (const auto& [column, position] : incident_.of(node)) {
    const std::span<const Term> terms = columns_[column];
    const double factor = weights[column] * terms[position].coefficient;
    pivot += factor * terms[position].coefficient;
    for (const Term& term : terms.subspan(position + 1)) work[term.index] += factor * term.coefficient;
  }
  double size = std::abs(pivot) + typical_weight_;
  for (const auto& [earlier, position] : beside_.of(node)) {
    if (lower[position] == 0) continue;
    const double factor = lower[position] * pivots_[earlier];
    pivot -= factor * lower[position];
    size += std::abs(factor * lower[position]);
    for (int k = position + 1, end = below_.starts[earlier + 1]; k < end; ++k)
      work[rows[k]] -= factor * lower[k];
  }
  const double least = tol::recomputed * size;
  pivots_[node] = pivot = diagonal[node] < 0 ? std::min(pivot, -least) : std::max(pivot, least);
  const double inverse = inverses_[node] = 1 / pivot;
  for (int k = below_.starts[node], end = below_.starts[node + 1]; k < end; ++k) {
    const double entry = std::exchange(work[rows[k]], 0) * inverse;
    is_stale_[rows[k]] |= static_cast<int>(entry != 0) | static_cast<int>(lower[k] != 0);
    lower[k] = entry;
  }
  is_stale_[node] = 0;
}

inline void NodeFactors::substitute(int node) {
  double rest = right[node];
  for (const auto& [earlier, position] : beside_.of(node)) rest -= lower_[position] * forward_[earlier];
  forward_[node] = rest;
}

void NodeFactors::factorize() {
  for (int node = 0; node < length(diagonal); ++node) eliminate(node);
  Stop::note_work(lower_.size());
}

void NodeFactors::solve() {
  for (int node = 0; node < length(diagonal); ++node) substitute(node);
  for (int node = length(diagonal) - 1; node >= 0; --node) {
    double value = forward_[node] * inverses_[node];
    for (int k = below_.starts[node]; k < below_.starts[node + 1]; ++k)
      value -= lower_[k] * solution[below_.items[k]];
    solution[node] = value;
  }
}

// A subtree keeps its solution if the few later nodes that it depends on keep theirs.
std::span<const int> NodeFactors::renew(std::span<const Term> touched) {
  int* const waiting = waiting_.data();
  int* const has_changed = has_changed_.data();
  for (const Term& term : touched) is_stale_[term.index] = 1;
  for (int node = touched.front().index; node >= 0; node = parent(node)) {
    if (is_stale_[node] != 0) {
      eliminate(node);
      substitute(node);
    }
    is_on_path_[node] = 1;
    waiting[0] = node;
  }
  int changes = 0;
  for (int count = 1; count > 0;) {
    const int node = waiting[--count];
    int is_reached = std::exchange(is_on_path_[node], 0);
    double value = forward_[node] * inverses_[node];
    for (int k = below_.starts[node], end = below_.starts[node + 1]; k < end; ++k) {
      value -= lower_[k] * solution[below_.items[k]];
      is_reached |= has_changed[below_.items[k]];
    }
    if (is_reached == 0) continue;
    changed_[changes] = node;
    changes += has_changed[node] = std::exchange(solution[node], value) != value ? 1 : 0;
    for (const int child : children_.of(node)) waiting[count++] = child;
  }
  const std::span<const int> changed = std::span(changed_).first(changes);
  for (const int one : changed) has_changed[one] = 0;
  return changed;
}

}  // namespace nasp
