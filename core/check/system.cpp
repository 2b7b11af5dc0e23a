#include "core/check/system.hpp"

#include <tuple>
#include <utility>

#include "core/base/stop.hpp"
#include "core/check/cuts.hpp"
#include "core/check/follower_program.hpp"
#include "core/check/optimality.hpp"
#include "core/check/rewriting.hpp"

namespace nasp::check {
namespace {

/// Whether one function is a positive multiple of the other.
bool are_proportional(const Combination& a, const Combination& b) {
  double ratio = 0;
  double largest = 0;
  for (const int j : a.used()) {
    if (std::abs(a[j].beyond(tol::solved)) <= largest) continue;
    largest = std::abs(a[j].value);
    ratio = b[j].value / a[j].value;
  }
  if (largest == 0) ratio = a.constant.value == 0 ? 1 : b.constant.value / a.constant.value;
  const auto agree = [&](Sum x, Sum y) {
    return std::abs(ratio * x.value - y.value) <= tol::cancellation * (ratio * x.size + y.size);
  };
  const auto agrees_at = [&](int j) { return agree(a[j], b[j]); };
  return ratio > 0 && agree(a.constant, b.constant) &&
         std::all_of(a.used().begin(), a.used().end(), agrees_at) &&
         std::all_of(b.used().begin(), b.used().end(), agrees_at);
}

class Comparison {
 public:
  Comparison(const Player& player, const KktSystem& system, const Problem& problem, Conditions conditions,
             const Adviser& advise)
      : player_(player),
        system_(system),
        problem_(problem),
        lp_(problem.lpcc.relaxation),
        conditions_(std::move(conditions)),
        advise_(advise),
        variables_(length(player.variables)),
        meanings_(lp_.columns.size()),
        is_taken_(lp_.columns.size()),
        is_two_valued_(lp_.columns.size()),
        given_(conditions_.lp.columns.size() + conditions_.lp.rows.size()),
        stated_(conditions_.lp.columns.size() + conditions_.lp.rows.size()) {}

  bool holds() {
    if (lp_.rows.size() < conditions_.lp.rows.size() || !take_variables() || !take_multipliers())
      return false;
    for (int j = system_.primal; j < length(meanings_); ++j) meanings_[j] = {{variables_ + j, 1}};
    if (!take_added_rows() || !has_true_pairs() || !has_true_followers()) return false;
    for (int r = 0; r < length(conditions_.lp.rows); ++r) {
      if (!has_true_row(r)) return false;
    }
    const Quadratic& quadratic = problem_.quadratic;
    if (player_.lifted.empty()) return quadratic.column < 0;
    return quadratic.column == system_.column_of.back() && meanings_[quadratic.column].size() == 1 &&
           rewrites(player_, conditions_, quadratic, meanings_);
  }

 private:
  /// The cost of a pool is that of its cheapest member, so none may be negative.
  bool take_variables() {
    std::vector<Interval> sums(system_.primal, exactly(0));
    for (int v = 0; v < variables_; ++v) {
      const int column = system_.column_of[v];
      const auto [lower, upper] = player_.variables[v].bounds;
      if (column >= system_.primal || (is_taken_[column] && std::min(lower, sums[column].lower) < 0))
        return false;
      meanings_[column].push_back({v, 1});
      is_taken_[column] = true;
      sums[column] = {sums[column].lower + lower, sums[column].upper + upper};
    }
    for (const IntegerColumn& integer : problem_.lpcc.integers) {
      if (!take_integer(integer)) return false;
      sums[integer.column] = lp_.columns[integer.column];
    }
    return std::equal(sums.begin(), sums.end(), lp_.columns.begin(), [](Interval sum, Interval range) {
      return range.lower <= sum.lower && sum.upper <= range.upper;
    });
  }

  /// Its range has all of its whole values, and each of those has digits.
  bool take_integer(const IntegerColumn& integer) {
    if (meanings_[integer.column].size() != 1) return false;
    const int v = meanings_[integer.column].front().index;
    const double step = player_.variables[v].step;
    const auto [lower, upper] = lp_.columns[integer.column];
    if (step == 0 || integer.step != step) return false;
    for (const auto& [sign, end] : {std::pair(1.0, lower), {-1.0, upper}}) {
      const Interval bounds = player_.variables[v].bounds;
      if (sign * end <= sign * (sign > 0 ? bounds.lower : bounds.upper)) continue;
      given_.clear();
      given_.add(v, sign);
      given_.constant.add(step - sign * end);
      if (std::fmod(end, step) != 0 || !is_always_positive(given_)) return false;
    }
    is_two_valued_[integer.column] = std::fmod(lower, step) == 0 && upper == lower + step;
    if (integer.digits.size() < 2) return true;
    double worth = step;
    for (auto digit = integer.digits.rbegin(); digit != integer.digits.rend(); ++digit, worth *= 2) {
      const Interval range = lp_.columns[digit->index];
      if (digit->index < system_.primal || !take(digit->index) || range.lower != 0 ||
          range.upper * digit->coefficient != worth)
        return false;
      is_two_valued_[digit->index] = true;
    }
    return std::fmod(integer.base, step) == 0 && integer.base <= lower && upper < integer.base + worth;
  }

  bool take(int column) {
    const bool is_new = !is_taken_[column];
    is_taken_[column] = true;
    return is_new;
  }

  bool take_multipliers() {
    std::vector<bool> dropped;
    for (const Conditions::Restriction& restriction : conditions_.restrictions) {
      const int column = restriction.multiplier - variables_;
      dropped.push_back(lp_.columns[column] == exactly(0));
      if (!take(column) ||
          (!dropped.back() && lp_.columns[column] != conditions_.lp.columns[restriction.multiplier]))
        return false;
    }
    return are_redundant(player_, conditions_, dropped);
  }

  /// After the rows of the conditions come definitions of sums, the digits of integers, the duality rows, and
  /// the definitions of the sums in the cost, the last of which are the concave columns. Rows without bounds
  /// may follow, and say nothing.
  bool take_added_rows() {
    const std::vector<Term>& squares = problem_.quadratic.concave;
    int rows = length(lp_.rows);
    while (rows > length(system_.problem.relaxation.rows) && lp_.rows[rows - 1] == unrestricted) --rows;
    const int first_square = rows - length(squares);
    const int first_duality = length(system_.problem.relaxation.rows);
    const int first_sum = first_duality + length(problem_.dualities);
    int r = first_duality;
    for (const IntegerColumn& integer : problem_.lpcc.integers) r -= integer.digits.size() < 2 ? 0 : 1;
    bool holds = r >= length(conditions_.lp.rows) && first_sum <= first_square;
    for (int k = length(conditions_.lp.rows); holds && k < r; ++k) holds = define(k);
    for (const IntegerColumn& integer : problem_.lpcc.integers) {
      if (!holds || integer.digits.size() < 2) continue;
      given_.clear();
      given_.add(meanings_[integer.column], -1);
      for (const Term& digit : integer.digits) given_.add(meanings_[digit.index], digit.coefficient);
      given_.constant.add(integer.base);
      holds = state(r++) && are_proportional(given_, stated_);
    }
    for (; holds && r < first_sum; ++r) {
      holds = lp_.rows[r].lower != lp_.rows[r].upper && state(r) &&
              derive_duality(conditions_, problem_.dualities[r - first_duality], given_) &&
              are_proportional(given_, stated_);
    }
    for (; holds && r < first_square; ++r) holds = define(r);
    for (int k = 0; holds && k < length(squares); ++k)
      holds = define(first_square + k) && lp_.row(first_square + k).back().index == squares[k].index;
    for (int j = 0; j < length(is_taken_); ++j) holds = holds && is_taken_[j];
    return holds;
  }

  /// The row gives its last column, a free and new one, the value of a sum of others.
  bool define(int r) {
    const std::span<const Term> row = lp_.row(r);
    if (!defines_a_sum(lp_, r)) return false;
    std::vector<Term> meaning;
    for (const auto& [j, coefficient] : row.first(row.size() - 1)) {
      if (!is_taken_[j]) return false;
      for (const Term& term : meanings_[j])
        meaning.push_back({term.index, -term.coefficient * coefficient / row.back().coefficient});
    }
    meanings_[row.back().index] = std::move(meaning);
    return take(row.back().index);
  }

  [[nodiscard]] bool has_true_pairs() const {
    std::vector<const Conditions::Restriction*> restricts(lp_.columns.size());
    for (const auto& restriction : conditions_.restrictions)
      restricts[restriction.multiplier - variables_] = &restriction;
    const auto is_true = [&](const Pair& pair) {
      const auto [first, second, follows] = pair;
      if (pair.is_binary()) return is_two_valued_[first.index] && first.to_upper != second.to_upper;
      const auto* restriction = second.is_row || second.to_upper ? nullptr : restricts[second.index];
      if (restriction == nullptr || restriction->is_equality()) return false;
      const Slack place = restriction->place;
      if (first.is_row != place.is_row || first.to_upper != place.to_upper) return false;
      return first.is_row
                 ? first.index == place.index
                 : first.index == system_.column_of[place.index] && meanings_[first.index].size() == 1 &&
                       lp_.columns[first.index] == player_.variables[place.index].bounds;
    };
    return std::all_of(problem_.lpcc.pairs.begin(), problem_.lpcc.pairs.end(), is_true);
  }

  /// Each integer follower is a part of the player, and its gauges measure what they claim to.
  [[nodiscard]] bool has_true_followers() const {
    const std::vector<double> steps = steps_of(problem_.lpcc);
    auto part = player_.integer_parts.begin();
    for (const IntegerFollower& follower : problem_.lpcc.followers) {
      const auto is_it = [&](const Follower& one) {
        IntegerFollower given = follower_of(player_, one);
        for (int& v : given.columns)
          v = meanings_[system_.column_of[v]].size() == 1 ? system_.column_of[v] : -1;
        const Polyhedron& a = given.program;
        const Polyhedron& b = follower.program;
        return std::tie(given.columns, given.steps, given.errors, given.cost, a.columns, a.rows, a.row_ends,
                        a.entries) == std::tie(follower.columns, follower.steps, follower.errors,
                                               follower.cost, b.columns, b.rows, b.row_ends, b.entries);
      };
      part = std::find_if(part, player_.integer_parts.end(), is_it);
      if (part == player_.integer_parts.end() || !has_true_gauges(follower, lp_, steps)) return false;
    }
    return true;
  }

  /// Sets `stated_` to the slack of a row of the problem. False if that has two different ends.
  bool state(int r) {
    const auto [lower, upper] = lp_.rows[r];
    const double sign = std::isinf(lower) ? -1 : 1;
    stated_.clear();
    for (const Term& term : lp_.row(r)) stated_.add(meanings_[term.index], sign * term.coefficient);
    stated_.constant.add(sign > 0 ? -lower : upper);
    Stop::note_work(stated_.used().size());
    return lower == upper || std::isinf(lower) != std::isinf(upper);
  }

  bool has_true_row(int r) {
    const Interval range = conditions_.lp.rows[r];
    given_.clear();
    given_.add(conditions_.lp.row(r), 1);
    given_.constant.add(-range.lower);
    if (!state(r) || std::isinf(lp_.rows[r].lower) ||
        std::isinf(range.upper) != std::isinf(lp_.rows[r].upper))
      return false;
    return are_proportional(given_, stated_) || (std::isinf(range.upper) && is_tightened(r));
  }

  /// Whether, at each value of the binary with the largest coefficient, the row is the same as the condition
  /// or both have room to spare. Its slack is then 0 at the same points.
  bool is_tightened(int r) {
    Term binary;
    for (const Term& term : conditions_.lp.row(r)) {
      if (std::abs(term.coefficient) > std::abs(binary.coefficient)) binary = term;
    }
    if (binary.index >= variables_ || !is_two_valued_[system_.column_of[binary.index]]) return false;
    const auto [lower, upper] = lp_.columns[system_.column_of[binary.index]];
    const auto is_same_at = [&](double value) {
      std::array functions{given_, stated_};
      for (Combination& function : functions) {
        function.constant.add(function[binary.index].value * value);
        function.add(binary.index, {-function[binary.index].value, 0});
      }
      return are_proportional(functions[0], functions[1]) ||
             (is_always_positive(functions[0]) && is_always_positive(functions[1]));
    };
    return is_same_at(lower) && is_same_at(upper);
  }

  /// Whether a function is positive at every point of the conditions, even without their pairs.
  [[nodiscard]] bool is_always_positive(Combination function) const {
    Polyhedron lp = conditions_.lp;
    lp.scale_rows();
    std::vector<double> cost(lp.columns.size());
    for (const int j : function.used()) cost[j] = function[j].value;
    const Advice advice = advise_(lp, cost);
    if (advice.point.empty()) function.clear();
    function.add_rows(lp, advice.multipliers);
    return function.is_positive(ranges_of(lp));
  }

  const Player& player_;
  const KktSystem& system_;
  const Problem& problem_;
  const Polyhedron& lp_;
  Conditions conditions_;
  const Adviser& advise_;
  int variables_;
  Meanings meanings_;
  std::vector<bool> is_taken_;  ///< The columns that have a meaning.
  std::vector<bool> is_two_valued_;
  Combination given_;   ///< A function that the conditions give.
  Combination stated_;  ///< The one that the problem has in its place.
};

}  // namespace

bool has_all_strategies(const Player& player, const KktSystem& system, const Problem& problem,
                        const Adviser& advise) {
  auto conditions = conditions_of(player, system, length(problem.lpcc.relaxation.columns));
  return conditions && Comparison(player, system, problem, std::move(*conditions), advise).holds();
}

}  // namespace nasp::check
