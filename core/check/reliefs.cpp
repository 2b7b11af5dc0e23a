#include "core/check/reliefs.hpp"

#include <utility>

#include "core/base/random.hpp"

namespace nasp::check {
namespace {

class Exchanges {
 public:
  Exchanges(const Searched& problem, std::span<const double> cost)
      : problem_(problem.lpcc),
        lp_(problem_.relaxation),
        cost_(cost.begin(), cost.end()),
        entries_(lp_.columns.size()),
        factors_(lp_.columns.size()),
        uses_(lp_.columns.size() + lp_.rows.size()),
        ranges_(lp_.columns) {
    cost_.resize(lp_.columns.size());
    for (int r = 0; r < length(lp_.rows); ++r) {
      for (const Term& term : lp_.row(r)) entries_[term.index].push_back({r, term.coefficient});
    }
    for (const Pair& pair : problem_.pairs) {
      for (const Slack slack : {pair.first, pair.second}) ++uses_[problem_.place_of(slack)];
    }
    for (const IntegerColumn& integer : problem_.integers) ++uses_[integer.column];
    for (const auto& [first, second, coefficient] : problem.quadratic.products) {
      factors_[first].push_back({second, cost_[problem.quadratic.column] * coefficient});
      factors_[second].push_back({first, cost_[problem.quadratic.column] * coefficient});
    }
  }

  /// What a column's short rows leave to it.
  [[nodiscard]] Interval range_of(int column, double widening) const {
    constexpr std::size_t short_row = 8;
    Interval range = ranges_[column];
    for (const Term& entry : entries_[column]) {
      const std::span<const Term> row = lp_.row(entry.index);
      if (row.size() > short_row) continue;
      const auto own = std::find_if(row.begin(), row.end(), [&](Term term) { return term.index == column; });
      const Interval left = implied_ranges(row, lp_.rows[entry.index], ranges_, widening)[own - row.begin()];
      range = intersection(range, left);
    }
    return range;
  }

  bool allows(const Relief& relief) {
    const auto [first, second, follows] = problem_.pairs[relief.pair];
    const int column = relief.slack.index;
    const double direction = relief.slack.to_upper ? 1 : -1;
    if (first.is_row || second.is_row || second.to_upper || relief.slack.is_row || uses_[column] != 0 ||
        uses_[second.index] != 1 || entries_[second.index].size() != 1 || cost_[second.index] != 0 ||
        !factors_[second.index].empty())
      return false;
    const double held = problem_.bound(first);
    Sum slope{cost_[column], std::abs(cost_[column])};
    for (const auto& [other, coefficient] : factors_[column]) {
      if (other != first.index) return false;
      slope.add(coefficient * held);
    }
    // In its one row, the second slack makes up for the move by falling.
    const Term own = entries_[second.index].front();
    const auto is_harmless = [&](const Term& entry) {
      return entry.index == own.index ? direction * entry.coefficient * own.coefficient > 0
                                      : survives(entry.index, column, direction * entry.coefficient);
    };
    const auto is_own = [&](const Term& entry) { return entry.index == own.index; };
    const std::vector<Term>& entries = entries_[column];
    ranges_[first.index] = exactly(held);
    const bool fits = std::all_of(entries.begin(), entries.end(), is_harmless);
    ranges_[first.index] = lp_.columns[first.index];
    return fits && std::any_of(entries.begin(), entries.end(), is_own) &&
           direction * slope.beyond(tol::rounding) <= 0;
  }

 private:
  /// Whether a row that a column changes at this rate is in no pair, and holds wherever that column goes.
  [[nodiscard]] bool survives(int row, int column, double rate) const {
    if (uses_[lp_.columns.size() + row] != 0) return false;
    const double sign = rate < 0 ? 1 : -1;
    const double end = rate < 0 ? lp_.rows[row].lower : lp_.rows[row].upper;
    if (std::isinf(end)) return true;
    Sum room{-sign * end, std::abs(end)};
    for (const auto& [j, coefficient] : lp_.row(row)) {
      const Interval range = j == column ? ranges_[j] : range_of(j, 0);
      room.add(sign * coefficient * (sign * coefficient > 0 ? range.lower : range.upper));
    }
    return std::isfinite(room.size) && room.beyond(tol::accumulated) >= 0;
  }

  const Lpcc& problem_;
  const Polyhedron& lp_;
  std::vector<double> cost_;
  std::vector<std::vector<Term>> entries_;  ///< Of each column, by row.
  std::vector<std::vector<Term>> factors_;  ///< What the cost multiplies each column by.
  std::vector<int> uses_;                   ///< For each place, by pairs and as an integer.
  std::vector<Interval> ranges_;
};

}  // namespace

std::uint64_t admit(const Searched& problem, std::span<const double> cost, std::span<const Relief> reliefs,
                    std::span<const int> columns, Region& region) {
  Exchanges exchanges(problem, cost);
  for (const int column : columns) region.root[column] = exchanges.range_of(column, tol::accumulated);
  Fingerprint hash;
  region.reliefs.assign(problem.lpcc.pairs.size(), {});
  for (const Relief& relief : reliefs) {
    if (!exchanges.allows(relief)) continue;
    region.reliefs[relief.pair].push_back(relief.slack);
    hash.word(relief.pair).word(relief.slack.index).word(relief.slack.to_upper ? 1 : 0);
  }
  return hash.value();
}

}  // namespace nasp::check
