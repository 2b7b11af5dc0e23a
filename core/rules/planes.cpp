#include "core/rules/planes.hpp"

#include <functional>
#include <map>
#include <optional>

namespace nasp {
namespace {

/// A column is shared if it is in this many stationarity rows, and a plane pays with this many kinks.
constexpr int least_sharers = 4;
constexpr int least_kinks = 8;
/// Only rows this short are asked for bounds.
constexpr std::size_t short_row = 4;

/// The two shared columns of a plane, the more widely shared first; -1 for none.
using Axes = std::pair<int, int>;

/// A column at a value.
struct Hold {
  int column = 0;
  double value = 0;
};

/// The most that a unit of a column's move in a direction can cost, while another column is held.
using CostOfMove = std::function<double(int column, double direction, Hold held)>;

class Recognition {
 public:
  Recognition(const Lpcc& problem, CostOfMove cost)
      : problem_(problem),
        lp_(problem.relaxation),
        cost_(std::move(cost)),
        entries_(lp_.columns.size()),
        sharers_(lp_.columns.size()),
        pair_of_(lp_.columns.size(), -1),
        rigid_(lp_.rows.size()) {
    for (int r = 0; r < length(lp_.rows); ++r) {
      for (const Term& term : lp_.row(r)) entries_[term.index].push_back({r, term.coefficient});
    }
    std::vector<bool> counted(lp_.rows.size());
    for (int k = 0; k < length(problem.pairs); ++k) {
      for (const Slack slack : {problem.pairs[k].first, problem.pairs[k].second}) {
        if (slack.is_row) rigid_[slack.index] = true;
        if (!slack.is_row) pair_of_[slack.index] = k;
      }
      const int row = stationarity_row(problem.pairs[k]);
      if (row < 0 || counted[row]) continue;
      counted[row] = true;
      for (const Term& term : lp_.row(row)) ++sharers_[term.index];
    }
    for (int j = 0; j < length(sharers_); ++j) {
      if (sharers_[j] < least_sharers) continue;
      const Interval range = range_by_rows(j, {-1, 0}, /*margin=*/tol::row);
      // A long sum need not have a bound.
      const int last = entries_[j].back().index;
      const bool is_sum = !counted[last] && lp_.rows[last] == exactly(0) &&
                          lp_.row(last).size() > 3 * short_row && lp_.row(last).back().index == j;
      if ((range != unrestricted || is_sum) && range.lower < range.upper) shared_[j] = range;
    }
  }

  std::vector<Plane> planes() {
    std::map<Axes, std::vector<int>> groups;
    for (int k = 0; k < length(problem_.pairs); ++k) {
      if (const int row = stationarity_row(problem_.pairs[k]); row >= 0) groups[axes_of(row)].push_back(k);
    }
    std::vector<Plane> planes;
    std::vector<Axes> order;
    for (auto group = groups.rbegin(); group != groups.rend(); ++group) order.push_back(group->first);
    std::stable_partition(order.begin(), order.end(), [](Axes axes) { return axes.second >= 0; });
    for (const Axes& axes : order) {
      std::vector<int>& pairs = groups[axes];
      if (axes.first < 0) continue;
      const Interval s = shared_[axes.first];
      const Interval t = axes.second < 0 ? Interval{0, 1} : shared_[axes.second];
      if (!Cell::has_corners(s, t)) continue;
      // Followers who see only one of the two columns are part of the plane too.
      for (const int axis : {axes.first, axes.second}) {
        const auto alone = groups.find({axis, -1});
        if (axes.second < 0 || alone == groups.end()) continue;
        pairs.insert(pairs.end(), alone->second.begin(), alone->second.end());
        alone->second.clear();
      }
      Plane plane{{axes.first, axes.second < 0 ? axes.first : axes.second}, {s, t}, {}};
      for (const int k : pairs) {
        if (auto kink = kink_of(k, axes)) plane.kinks.push_back(std::move(*kink));
      }
      if (length(plane.kinks) >= least_kinks) planes.push_back(std::move(plane));
    }
    return planes;
  }

 private:
  /// The one row of the multiplier of a column's bound, if that is an equation; or -1.
  [[nodiscard]] int stationarity_row(const Pair& pair) const {
    if (pair.first.is_row || pair.second.is_row || problem_.range(pair.second) != nonnegative) return -1;
    const std::vector<Term>& entries = entries_[pair.second.index];
    if (entries.size() != 1 || problem_.range(pair.first).lower == problem_.range(pair.first).upper)
      return -1;
    const int row = entries[0].index;
    return lp_.rows[row].lower == lp_.rows[row].upper ? row : -1;
  }

  [[nodiscard]] Axes axes_of(int row) const {
    Axes axes{-1, -1};
    for (const Term& term : lp_.row(row)) {
      if (!shared_.contains(term.index)) continue;
      const auto beats = [&](int other) { return other < 0 || sharers_[term.index] > sharers_[other]; };
      if (beats(axes.first)) {
        axes = {term.index, axes.first};
      } else if (beats(axes.second)) {
        axes.second = term.index;
      }
    }
    return axes;
  }

  /// What a column's bounds and short rows leave to it, while another is held.
  [[nodiscard]] Interval range_by_rows(int column, Hold held, double margin) const {
    const auto bounds = [&](int j) { return j == held.column ? exactly(held.value) : lp_.columns[j]; };
    Interval range = bounds(column);
    if (held.column >= 0 && entries_[column].size() > short_row) return range;
    for (const auto& [row, coefficient] : entries_[column]) {
      if (lp_.row(row).size() > short_row) continue;
      for (const double sign : {1.0, -1.0}) {
        Sum excess = least_of_others(lp_.row(row), sign, column, bounds);
        excess.add(-sign * (sign > 0 ? lp_.rows[row].upper : lp_.rows[row].lower));
        if (!std::isfinite(excess.value)) continue;
        const double end = (margin * excess.size - excess.value) / (sign * coefficient);
        if (sign * coefficient > 0) range.upper = std::min(range.upper, end);
        if (sign * coefficient < 0) range.lower = std::max(range.lower, end);
      }
    }
    return range;
  }

  /// Whether a column can go on in a direction, at no cost and with no harm to any row but `own`, while the
  /// follower's variable is held at its bound.
  [[nodiscard]] bool is_relief(int column, double direction, int own, Hold held) const {
    const auto is_whole = [&](const IntegerColumn& integer) { return integer.column == column; };
    if (pair_of_[column] >= 0 || sharers_[column] > 1 || cost_(column, direction, held) > 0 ||
        std::any_of(problem_.integers.begin(), problem_.integers.end(), is_whole))
      return false;
    return std::all_of(entries_[column].begin(), entries_[column].end(), [&](const Term& entry) {
      const int row = entry.index;
      const Interval range = lp_.rows[row];
      if (row == own) return true;
      if (rigid_[row] || range.lower == range.upper) return false;
      const double sign = direction * entry.coefficient < 0 ? 1 : -1;
      const double end = sign > 0 ? range.lower : range.upper;
      if (std::isinf(end)) return true;
      if (lp_.row(row).size() > short_row) return false;
      // The row has to hold wherever the column is, so other rows of the column cannot vouch for it.
      Sum room = least_of_others(lp_.row(row), sign, -1, [&](int j) {
        return j == column ? lp_.columns[j] : range_by_rows(j, held, 0);
      });
      room.add(-sign * end);
      return std::isfinite(room.value) && room.beyond(tol::rounding) >= 0;
    });
  }

  [[nodiscard]] std::optional<Kink> kink_of(int k, Axes axes) const {
    const auto [slack, multiplier, follows] = problem_.pairs[k];
    const auto [row, unit] = entries_[multiplier.index][0];
    const Hold held{slack.index, problem_.bound(slack)};
    Kink kink{k, {row, unit}, {}, {}, 0, {}};
    Sum least;
    least.add(lp_.rows[row].lower / unit);
    Sum most = least;
    for (const auto& [j, coefficient] : lp_.row(row)) {
      const double slope = -coefficient / unit;
      if (j == multiplier.index) continue;
      if (j == axes.first || j == axes.second) {
        if (j == slack.index) return std::nullopt;
        (j == axes.first ? kink.least.x : kink.least.y) = slope;
      } else if (j == slack.index) {
        kink.curvature = slack.to_upper ? -slope : slope;
        least.add(slope * held.value);
        most.add(slope * held.value);
      } else if (shared_.contains(j)) {
        return std::nullopt;
      } else if (slope < 0 || !is_other_multiplier(j, slack)) {
        const Interval range = lp_.columns[j];
        const double low_end = slope > 0 ? range.lower : range.upper;
        const bool relieves = is_relief(j, -slope, row, held);
        if (relieves) kink.reliefs.push_back({j, false, slope < 0});
        least.add(slope * low_end);
        most.add(slope * (relieves ? low_end : slope > 0 ? range.upper : range.lower));
      }
    }
    if (kink.curvature < 0 || std::isnan(most.value) || (std::isinf(least.value) && most.value == infinity))
      return std::nullopt;
    kink.most = kink.least;
    kink.least.constant = least;
    kink.most.constant = most;
    return kink;
  }

  /// Whether a column is the multiplier of the variable's other bound, which is 0 at this one.
  [[nodiscard]] bool is_other_multiplier(int column, Slack slack) const {
    if (pair_of_[column] < 0) return false;
    const auto [first, second, follows] = problem_.pairs[pair_of_[column]];
    return !first.is_row && !second.is_row && second.index == column && first.index == slack.index &&
           first.to_upper != slack.to_upper;
  }

  const Lpcc& problem_;
  const Polyhedron& lp_;
  CostOfMove cost_;
  std::vector<std::vector<Term>> entries_;  ///< Of each column, by row.
  std::vector<int> sharers_;                ///< For each column, the stationarity rows that hold it.
  std::vector<int> pair_of_;
  std::vector<bool> rigid_;  ///< The rows whose slack is in a pair.
  std::map<int, Interval> shared_;
};

}  // namespace

std::vector<Plane> find_planes(const Lpcc& problem, std::span<const double> cost, const Hessian* hessian) {
  if (length(problem.pairs) < least_kinks) return {};
  const auto cost_of_move = [&](int column, double direction, Hold held) {
    double slope = column < length(cost) ? cost[column] : 0;
    for (const Term& term : hessian != nullptr ? hessian->row(column) : std::span<const Term>()) {
      if (term.index != held.column) return infinity;
      slope += term.coefficient * held.value;
    }
    return direction * slope;
  };
  return Recognition(problem, cost_of_move).planes();
}

std::vector<Plane> find_planes(const Lpcc& problem) {
  if (length(problem.pairs) < least_kinks) return {};
  return Recognition(problem, [](int /*column*/, double /*direction*/, Hold /*held*/) { return infinity; })
      .planes();
}

}  // namespace nasp
