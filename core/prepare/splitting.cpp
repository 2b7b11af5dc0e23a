#include "core/prepare/splitting.hpp"

#include <functional>
#include <set>

#include <boost/pending/disjoint_sets.hpp>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

/// Blocks pay if this many pairs and concave squares lie outside the largest.
constexpr int least_gain = 12;
/// Components are put together up to this size, in columns and four times the pairs.
constexpr int small_block = 40;

struct Candidate {
  check::Split split;
  int largest = 0;  ///< The pairs and squares of the largest block.
};

class Splitter {
 public:
  Splitter(const Searched& problem, int primal, int own_rows, bool hopes)
      : problem_(problem), lp_(problem.lpcc.relaxation), primal_(primal), uses_(lp_.columns.size()) {
    for (const Term& term : lp_.entries) ++uses_[term.index];
    std::vector<bool> is_tied(lp_.columns.size());
    for (const Pair& pair : problem.lpcc.pairs) {
      if (!pair.first.is_row) is_tied[pair.first.index] = true;
    }
    for (const auto* products : {&problem.quadratic.products, &problem.quadratic.rewritten}) {
      for (const Product& product : *products) is_tied[product.first] = is_tied[product.second] = true;
    }
    for (const Term& term : problem.quadratic.linear) is_tied[term.index] = true;
    for (int r = 0; r < own_rows; ++r) {
      const std::span<const Term> row = lp_.row(r);
      if (row.size() < 4 || std::ranges::any_of(row, [&](Term term) { return term.index >= primal; }))
        continue;
      check::Split::Span span{r};
      const bool is_equation = lp_.rows[r].lower == lp_.rows[r].upper;
      for (const Term& term : row) {
        if (is_equation && uses_[term.index] == 1 && !is_tied[term.index] &&
            (span.total.index < 0 || always_holds({r, term})))
          span.total = term;
      }
      if (is_equation == (span.total.index >= 0) && (hopes || always_holds(span))) spans_.push_back(span);
    }
  }

  /// The bounded columns that are in the most rows.
  [[nodiscard]] std::vector<int> links() const {
    // A curve has an arc for each whole value, and gets there digit by digit. Integers alone have a better
    // search, and so have integer followers.
    const auto is_wide = [](const IntegerColumn& integer) { return integer.digits.size() > 8; };
    if (std::ranges::any_of(problem_.lpcc.integers, is_wide) || !problem_.lpcc.followers.empty() ||
        std::ranges::count_if(problem_.lpcc.pairs, std::not_fn(&Pair::is_binary)) <= least_gain)
      return {};
    std::vector<int> columns;
    for (int j = 0; j < primal_; ++j) {
      if (uses_[j] >= 3 && std::isfinite(lp_.columns[j].upper - lp_.columns[j].lower)) columns.push_back(j);
    }
    const auto end = columns.begin() + std::min(2, length(columns));
    std::partial_sort(columns.begin(), end, columns.end(),
                      [&](int a, int b) { return std::pair(-uses_[a], a) < std::pair(-uses_[b], b); });
    return {columns.begin(), end};
  }

  [[nodiscard]] Candidate with(int link) const {
    Stop::note_work(lp_.entries.size());
    boost::disjoint_sets_with_storage<> sets(lp_.columns.size());
    const auto join = [&](int a, int b) {
      if (a != link && b != link) sets.union_set(a, b);
    };
    const auto join_row = [&](int r, int with = -1) {
      for (const Term& term : lp_.row(r)) {
        if (with < 0 && term.index != link) with = term.index;
        if (with >= 0) join(with, term.index);
      }
    };
    // Beside a link, the cost has to be convex, and needs no concave columns.
    const std::vector<Term>& squares = problem_.quadratic.concave;
    auto span = spans_.begin();
    for (int r = 0; r < length(lp_.rows) - (link < 0 ? 0 : length(squares)); ++r)
      span != spans_.end() && span->row == r ? void(++span) : join_row(r);
    for (const auto& [first, second, follows] : problem_.lpcc.pairs)
      first.is_row ? join_row(first.index, second.index) : join(first.index, second.index);
    for (const auto* products : {&problem_.quadratic.products, &problem_.quadratic.rewritten}) {
      for (const Product& product : *products) join(product.first, product.second);
    }

    for (const IntegerFollower& follower : problem_.lpcc.followers) {
      for (const int column : follower.columns) join(column, follower.columns.front());
    }

    Candidate found{{0, std::vector<int>(lp_.columns.size()), link, {}}};
    const std::vector<bool> is_wide = wide_spans(sets, link);
    for (std::size_t k = 0; k < spans_.size(); ++k)
      is_wide[k] ? found.split.spans.push_back(spans_[k]) : join_row(spans_[k].row);
    std::vector<int>& block_of = found.split.block_of;
    for (const auto& [row, total] : found.split.spans) {
      if (total.index >= 0) block_of[total.index] = -1;
    }
    for (const Term& square : squares) block_of[square.index] = link < 0 ? 0 : -1;
    for (const int column : {link, problem_.quadratic.column}) {
      if (column >= 0) block_of[column] = -1;
    }
    number(sets, found);
    return found;
  }

 private:
  [[nodiscard]] bool always_holds(check::Split::Span span) const {
    const auto [column, coefficient] = span.total;
    const auto range_of = [&](int j) { return lp_.columns[j]; };
    for (const double sign : {1.0, -1.0}) {
      double end = sign * (sign > 0 ? lp_.rows[span.row].lower : lp_.rows[span.row].upper);
      if (column >= 0)
        end -=
            sign * coefficient * (sign * coefficient > 0 ? range_of(column).upper : range_of(column).lower);
      if (!(least_of_others(lp_.row(span.row), sign, column, range_of).value >= end)) return false;
    }
    return true;
  }

  /// For each row that may be left out, whether it meets many of the sets that have choices.
  std::vector<bool> wide_spans(boost::disjoint_sets_with_storage<>& sets, int link) const {
    const std::vector<int> choices = choices_in(sets, link);
    const auto hard = std::ranges::count_if(choices, [](int count) { return count > 0; });
    std::vector<bool> is_wide;
    for (const auto& [row, total] : spans_) {
      std::set<std::size_t> met;
      for (const Term& term : lp_.row(row)) {
        if (const std::size_t set = sets.find_set(term.index); choices[set] > 0) met.insert(set);
      }
      is_wide.push_back(std::ssize(met) > std::max<std::ptrdiff_t>(2, hard / 8) &&
                        (link < 0 || total.index != link));
    }
    return is_wide;
  }

  /// The pairs and concave squares of each set.
  std::vector<int> choices_in(boost::disjoint_sets_with_storage<>& sets, int link) const {
    std::vector<int> choices(lp_.columns.size());
    for (const Pair& pair : problem_.lpcc.pairs) ++choices[sets.find_set(pair.second.index)];
    for (const Term& square : problem_.quadratic.concave)
      choices[sets.find_set(square.index)] += link < 0 ? 1 : 0;
    return choices;
  }

  /// Makes blocks of the sets.
  void number(boost::disjoint_sets_with_storage<>& sets, Candidate& found) const {
    auto& [blocks, block_of, link, spans] = found.split;
    const std::vector<int> choices = choices_in(sets, link);
    found.largest = std::ranges::max(choices);
    std::vector<int> sizes(choices.size());
    for (int j = 0; j < length(sizes); ++j) sizes[sets.find_set(j)] += 1 + 4 * choices[j];
    std::vector<int> numbers(choices.size(), -1);
    int small = -1;
    int filled = small_block;
    for (int j = 0; j < length(block_of); ++j) {
      if (block_of[j] < 0) continue;
      const std::size_t set = sets.find_set(j);
      if (numbers[set] < 0 && sizes[set] > small_block / 2) numbers[set] = blocks++;
      if (numbers[set] < 0 && (filled += sizes[set]) > small_block) {
        small = blocks++;
        filled = sizes[set];
      }
      if (numbers[set] < 0) numbers[set] = small;
      block_of[j] = numbers[set];
    }
  }

  const Searched& problem_;
  const Polyhedron& lp_;
  int primal_;
  std::vector<int> uses_;                  ///< For each column, by rows.
  std::vector<check::Split::Span> spans_;  ///< The rows that may be left out, in rising order.
};

}  // namespace

std::optional<check::Split> find_split(const Searched& problem, int primal, int own_rows, bool hopes) {
  const int choices = length(problem.lpcc.pairs) + length(problem.quadratic.concave);
  if (choices <= least_gain) return std::nullopt;
  const Splitter splitter(problem, primal, own_rows, hopes);
  Candidate best = splitter.with(-1);
  for (const int link : best.largest > least_gain ? splitter.links() : std::vector<int>()) {
    if (Candidate other = splitter.with(link); 2 * other.largest <= best.largest) best = std::move(other);
  }
  if (best.split.blocks < 2 || choices - best.largest < least_gain) return std::nullopt;
  return std::move(best.split);
}

}  // namespace nasp
