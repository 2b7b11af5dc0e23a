#include "core/lp/basis_factors.hpp"

#include <numeric>
#include <tuple>
#include <utility>

#include "core/base/stop.hpp"

namespace nasp {

void BasisFactors::Etas::clear() {
  list.clear();
  entries.clear();
  closed = 0;
}

void BasisFactors::Etas::close(int position, double pivot) {
  const int begin = std::exchange(closed, length(entries));
  if (begin < length(entries) || pivot != 1) list.push_back({position, begin, length(entries), pivot});
}

inline void BasisFactors::Etas::solve(const Eta& eta, std::span<double> x, double noise) const {
  if (x[eta.position] == 0) return;
  const double factor = x[eta.position] /= eta.pivot;
  for (const auto& [r, entry] : entries_of(eta))
    x[r] = Sum{x[r] - factor * entry, std::abs(x[r])}.beyond(noise);
}

inline void BasisFactors::Etas::solve_transposed(const Eta& eta, std::span<double> x, double noise) const {
  Sum sum{x[eta.position], std::abs(x[eta.position])};
  for (const auto& [r, entry] : entries_of(eta)) sum.add(-entry * x[r]);
  if (sum.size != 0) x[eta.position] = sum.beyond(noise) / eta.pivot;
}

BasisFactors::BasisFactors(const Polyhedron& matrix)
    : matrix_(matrix),
      starts_(matrix.columns.size() + matrix.rows.size() + 1),
      entries_(matrix.entries.size() + matrix.rows.size()),
      work_(matrix.rows.size()) {
  const int columns = length(matrix.columns);
  for (const Term& term : matrix.entries) ++starts_[term.index];
  std::fill(starts_.begin() + columns, starts_.end() - 1, 1);
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (int r = length(matrix.rows) - 1; r >= 0; --r) {
    for (const Term& term : matrix.row(r)) entries_[--starts_[term.index]] = {r, term.coefficient};
    entries_[--starts_[columns + r]] = {r, -1};
  }
}

void BasisFactors::factorize(std::vector<int>& basic, double least) {
  const int columns = length(matrix_.columns);
  for (Etas* etas : {&lower_, &updates_, &upper_}) etas->clear();
  waiting_.swap(basic);
  basic.assign(work_.size(), -1);
  for (const int v : waiting_) {
    if (v >= columns) basic[v - columns] = v;
  }
  std::erase_if(waiting_, [&](int v) { return v >= columns; });
  counts_.assign(starts_.size(), 0);
  for (const int v : waiting_) {
    for (const Term& entry : column(v)) counts_[v] += basic[entry.index] < 0 ? 1 : 0;
  }
  take_singletons(basic, least);
  // Short columns with pivots in short rows make few new entries.
  std::sort(waiting_.begin(), waiting_.end(),
            [&](int a, int b) { return std::pair(counts_[a], a) < std::pair(counts_[b], b); });
  for (const int v : waiting_) {
    for (const Term& entry : column(v)) ++counts_[columns + entry.index];
  }
  for (const int v : waiting_) eliminate(v, basic, least);
  for (int r = 0; r < length(basic); ++r) {
    if (basic[r] < 0) basic[r] = columns + r;
  }
  changes_ = 0;
  first_length_ = lower_.entries.size() + upper_.entries.size();
}

/// A column with one entry in the open rows needs no elimination, and may leave others with one.
void BasisFactors::take_singletons(std::vector<int>& basic, double least) {
  for (std::size_t next = 0; next < waiting_.size(); ++next) {
    const int v = waiting_[next];
    if (counts_[v] != 1) continue;
    const Term pivot = *std::ranges::find_if(column(v), [&](Term entry) { return basic[entry.index] < 0; });
    if (std::abs(pivot.coefficient) <= least) continue;
    basic[pivot.index] = v;
    for (const auto& [r, entry] : column(v)) {
      if (r != pivot.index) upper_.entries.push_back({r, -entry});
    }
    upper_.close(pivot.index, -pivot.coefficient);
    for (const Term& term : matrix_.row(pivot.index)) {
      if (--counts_[term.index] == 1) waiting_.push_back(term.index);
    }
  }
  std::erase_if(waiting_, [&](int v) { return counts_[v] <= 0; });
  std::sort(waiting_.begin(), waiting_.end());
  waiting_.erase(std::unique(waiting_.begin(), waiting_.end()), waiting_.end());
}

void BasisFactors::eliminate(int variable, std::vector<int>& basic, double least) {
  constexpr double least_share = 0.05;
  Stop::note_work(work_.size());
  load_spike(variable);
  thread_local std::vector<Term> spike;
  spike.clear();
  double largest = 0;
  for (int r = 0; r < length(work_); ++r) {
    if (work_[r] == 0) continue;
    spike.push_back({r, work_[r]});
    if (basic[r] < 0) largest = std::max(largest, std::abs(work_[r]));
  }
  if (!(largest > least)) return;
  const auto rank = [&](Term entry) {
    const double size = std::abs(entry.coefficient);
    return std::tuple(basic[entry.index] >= 0 || size < least_share * largest,
                      counts_[matrix_.columns.size() + entry.index], -size);
  };
  const Term pivot = std::ranges::min(spike, {}, rank);
  for (const auto& [r, entry] : spike) {
    if (basic[r] >= 0) upper_.entries.push_back({r, entry});
    if (basic[r] < 0 && r != pivot.index) lower_.entries.push_back({r, entry / pivot.coefficient});
  }
  lower_.close(pivot.index, 1);
  upper_.close(pivot.index, pivot.coefficient);
  basic[pivot.index] = variable;
}

void BasisFactors::load_spike(int variable) {
  std::fill(work_.begin(), work_.end(), 0);
  for (const auto& [r, entry] : column(variable)) work_[r] = -entry;
  for (const auto& eta : lower_.list) lower_.solve(eta, work_, tol::cancellation);
  for (const auto& eta : updates_.list) updates_.solve_transposed(eta, work_, tol::cancellation);
}

bool BasisFactors::replace(int position, int variable, double rate) {
  constexpr int most_changes = 50;
  if (++changes_ > std::min(most_changes, 4 + length(work_) / 2) ||
      updates_.entries.size() + upper_.entries.size() > 2 * first_length_ + 4 * work_.size() + 100)
    return false;
  // The position moves to the end of the upper factor. Multiples of the later rows clear its own.
  const auto own = std::ranges::find(upper_.list, position, &Etas::Eta::position);
  const bool has_own = own != upper_.list.end();
  const double expected = -rate * (has_own ? own->pivot : 1);
  std::fill(work_.begin(), work_.end(), 0);
  work_[position] = 1;
  for (auto eta = has_own ? own + 1 : upper_.list.begin(); eta != upper_.list.end(); ++eta) {
    upper_.solve_transposed(*eta, work_, tol::cancellation);
    if (work_[eta->position] != 0) updates_.entries.push_back({eta->position, -work_[eta->position]});
  }
  for (Term& entry : std::span(upper_.entries).subspan(has_own ? own->end : 0)) {
    if (entry.index == position) entry.coefficient = 0;
  }
  if (has_own) upper_.list.erase(own);
  updates_.close(position, 1);
  load_spike(variable);
  const double pivot = std::exchange(work_[position], 0);
  for (int r = 0; r < length(work_); ++r) {
    if (work_[r] != 0) upper_.entries.push_back({r, work_[r]});
  }
  upper_.close(position, pivot);
  return std::abs(pivot - expected) < tol::cancellation * std::abs(pivot);
}

void BasisFactors::solve(std::span<double> x, double noise) const {
  for (const auto& eta : lower_.list) lower_.solve(eta, x, noise);
  for (const auto& eta : updates_.list) updates_.solve_transposed(eta, x, noise);
  for (auto eta = upper_.list.rbegin(); eta != upper_.list.rend(); ++eta) upper_.solve(*eta, x, noise);
}

void BasisFactors::solve_transposed(std::span<double> x, double noise) const {
  for (const auto& eta : upper_.list) upper_.solve_transposed(eta, x, noise);
  for (auto eta = updates_.list.rbegin(); eta != updates_.list.rend(); ++eta) updates_.solve(*eta, x, noise);
  for (auto eta = lower_.list.rbegin(); eta != lower_.list.rend(); ++eta)
    lower_.solve_transposed(*eta, x, noise);
}

}  // namespace nasp
