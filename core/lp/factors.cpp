#include "core/lp/factors.hpp"

#include <numeric>
#include <queue>
#include <utility>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

/// value - factor * entry, where what cancels is exactly 0.
double less_product(double value, double factor, double entry) {
  const double rest = value - factor * entry;
  return std::abs(rest) > tol::accumulated * std::abs(value) ? rest : 0;
}

/// The rows and the columns of a matrix as the nodes of a graph, the columns first.
class Pattern {
 public:
  explicit Pattern(std::span<const std::span<const Term>> columns)
      : size_(length(columns)),
        degrees_(2 * columns.size()),
        starts_(degrees_.size() + 1),
        left_(degrees_.size(), 1) {
    for (int c = 0; c < size_; ++c) {
      degrees_[c] = length(columns[c]);
      for (const Term& term : columns[c]) ++degrees_[size_ + term.index];
    }
    std::partial_sum(degrees_.begin(), degrees_.end(), starts_.begin() + 1);
    neighbours_.resize(starts_.back());
    std::vector<int> next = starts_;
    for (int c = 0; c < size_; ++c) {
      for (const Term& term : columns[c]) {
        neighbours_[next[c]++] = size_ + term.index;
        neighbours_[next[size_ + term.index]++] = c;
      }
    }
  }

  /// Columns with one entry left, and those of such rows, come first, as they cause no fill.
  std::vector<int> order() {
    std::vector<int> columns;
    std::vector<int> singles;
    for (const int first : {0, size_}) {
      for (int node = first; node < first + size_; ++node) singles.push_back(node);
      while (!singles.empty()) {
        const int node = singles.back();
        singles.pop_back();
        if (left_[node] == 0 || degrees_[node] != 1) continue;
        const int partner = *std::ranges::find_if(around(node), [&](int other) { return left_[other] != 0; });
        columns.push_back(std::min(node, partner));
        left_[node] = left_[partner] = 0;
        for (const int other : around(partner)) {
          if (left_[other] != 0 && --degrees_[other] == 1) singles.push_back(other);
        }
      }
    }
    const auto peeled = std::ssize(columns);
    for (int c = 0; c < size_; ++c) {
      if (left_[c] != 0) columns.push_back(c);
    }
    std::sort(columns.begin() + peeled, columns.end(),
              [&](int a, int b) { return std::pair(degrees_[a], a) < std::pair(degrees_[b], b); });
    return columns;
  }
  [[nodiscard]] int entries_in(int row) const { return degrees_[size_ + row]; }

 private:
  [[nodiscard]] std::span<const int> around(int node) const {
    return std::span(neighbours_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

  int size_;
  std::vector<int> degrees_;
  std::vector<int> starts_;
  std::vector<int> neighbours_;
  std::vector<std::uint8_t> left_;
};

}  // namespace

Factors::Factors(int size) : row_of_(size) { std::iota(row_of_.begin(), row_of_.end(), 0); }

bool Factors::factor(std::span<const std::span<const Term>> columns) {
  constexpr int no_pivot = -2;
  constexpr int no_step = -1;
  steps_.clear();
  terms_.clear();
  replaced_ = 0;
  Pattern pattern(columns);
  std::vector<int> step_of(columns.size(), no_pivot);
  std::vector<int> last_seen(columns.size(), -1);
  std::vector<double> entries(columns.size());
  std::vector<int> rows;
  std::vector<Step> upper;
  std::priority_queue<int, std::vector<int>, std::greater<>> due;
  for (const int slot : pattern.order()) {
    const auto subtract = [&](std::span<const Term> terms, double factor) {
      for (const auto& [row, entry] : terms) {
        entries[row] = less_product(entries[row], factor, entry);
        if (std::exchange(last_seen[row], slot) == slot) continue;
        rows.push_back(row);
        if (step_of[row] >= 0) due.push(step_of[row]);
      }
    };
    rows.clear();
    subtract(columns[slot], -1);
    while (!due.empty()) {
      const Step& step = steps_[due.top()];
      due.pop();
      if (entries[step.row] != 0) subtract(terms_of(step), entries[step.row]);
    }
    Stop::note_work(rows.size());
    double largest = 0;
    for (const int row : rows)
      largest = std::max(largest, step_of[row] == no_pivot ? std::abs(entries[row]) : 0);
    if (!(largest > 0)) return false;
    // Of the pivots that lose no digit, the one in the shortest row.
    int pivot = -1;
    for (const int row : rows) {
      if (step_of[row] == no_pivot && std::abs(entries[row]) >= 0.2 * largest &&
          (pivot < 0 || pattern.entries_in(row) < pattern.entries_in(pivot)))
        pivot = row;
    }
    const double diagonal = std::exchange(entries[pivot], 0);
    const auto take = [&](bool below) {
      Step step{pivot, below ? 1 : diagonal, length(terms_), 0};
      for (const int row : rows) {
        if (entries[row] != 0 && (step_of[row] == no_pivot) == below)
          terms_.push_back({row, std::exchange(entries[row], 0) / (below ? diagonal : 1)});
      }
      step.end = length(terms_);
      return step;
    };
    if (const Step step = take(false); step.end > step.begin || diagonal != 1) upper.push_back(step);
    const Step lower = take(true);
    step_of[pivot] = lower.end > lower.begin ? length(steps_) : no_step;
    if (lower.end > lower.begin) steps_.push_back(lower);
    row_of_[slot] = pivot;
  }
  steps_.insert(steps_.end(), upper.rbegin(), upper.rend());
  return true;
}

void Factors::solve(std::span<double> sum, std::span<double> multiples) const {
  for (const Step& step : steps_) {
    if (sum[step.row] == 0) continue;
    const double factor = sum[step.row] /= step.pivot;
    for (const auto& [row, entry] : terms_of(step)) sum[row] = less_product(sum[row], factor, entry);
  }
  for (std::size_t slot = 0; slot < multiples.size(); ++slot)
    multiples[slot] = std::exchange(sum[row_of_[slot]], 0);
}

void Factors::replace(int slot, std::span<const double> multiples) {
  const int begin = length(terms_);
  for (int other = 0; other < length(multiples); ++other) {
    if (multiples[other] != 0 && other != slot) terms_.push_back({row_of_[other], multiples[other]});
  }
  steps_.push_back({row_of_[slot], multiples[slot], begin, length(terms_)});
  ++replaced_;
}

}  // namespace nasp
