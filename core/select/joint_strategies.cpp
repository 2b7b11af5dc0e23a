#include "core/prepare/integers.hpp"
#include "core/prepare/units.hpp"
#include "core/select/refinement.hpp"

namespace nasp {
namespace {

/// In the rows of a product with a wider factor, its small values would pass for rounding error.
constexpr double widest = 1e4 * typical_size;

/// For each variable, whether a follower sees it or chooses it in whole numbers, or it is in one of the
/// leader's products.
std::vector<bool> nonlinear_variables(const Player& player, const Lpcc& searched) {
  std::vector<bool> found(player.variables.size());
  const auto mark = [&](const std::vector<Product>& products) {
    for (const Product& product : products) found[product.first] = found[product.second] = true;
  };
  mark(player.lifted);
  for (const Follower& follower : player.followers) {
    mark(follower.products);
    for (const Constraint& constraint : follower.constraints) {
      for (const Term& term : constraint.terms) found[term.index] = true;
    }
  }
  for (const IntegerFollower& follower : searched.followers) {
    for (const int column : follower.columns) found[column] = true;
  }
  return found;
}

class Assembly {
 public:
  /// Adds a player's columns, rows and pairs.
  void add(const Player& player, const KktSystem& system, const Problem& searched) {
    Polyhedron& lp = joint_.relaxation;
    Rival rival{length(lp.columns), static_cast<const Searched&>(searched), player.cost, {}, {}, {}, {}};
    const int first_row = length(lp.rows);
    const Polyhedron& own = searched.lpcc.relaxation;
    lp.columns.insert(lp.columns.end(), own.columns.begin(), own.columns.end());
    const auto moved = [&](std::span<const Term> terms, double sign) {
      std::vector<Term> copy;
      for (const Term& term : terms) copy.push_back({rival.first + term.index, sign * term.coefficient});
      return copy;
    };
    for (int r = 0; r < length(own.rows); ++r) lp.add_row(moved(own.row(r), 1), own.rows[r]);
    const std::vector<bool> is_nonlinear = nonlinear_variables(player, searched.lpcc);
    std::vector<bool> is_switch(player.variables.size());
    for (Pair pair : searched.lpcc.pairs) {
      if (pair.is_binary() && pair.first.index < system.primal && !is_nonlinear[pair.first.index]) {
        rival.switches.push_back(length(joint_.pairs));
        is_switch[pair.first.index] = true;
      }
      for (Slack* slack : {&pair.first, &pair.second})
        slack->index += slack->is_row ? first_row : rival.first;
      joint_.pairs.push_back(pair);
    }
    for (const auto& [terms, constant, equality] : player.constraints) {
      if (std::none_of(terms.begin(), terms.end(), [&](const Term& term) { return is_switch[term.index]; }))
        continue;
      rival.limits.push_back({moved(terms, 1), constant});
      if (equality) rival.limits.push_back({moved(terms, -1), -constant});
    }
    for (IntegerColumn integer : searched.lpcc.integers) {
      integer.digits = moved(integer.digits, 1);
      integers_[rival.first + integer.column] = integer;
    }
    for (IntegerFollower follower : searched.lpcc.followers) {
      follower.renumber([&](int column) { return rival.first + column; },
                        [&](int row) { return first_row + row; });
      joint_.followers.push_back(std::move(follower));
    }
    rival.spending = moved(sparse(player.cost), 1);
    rivals_.push_back(std::move(rival));
  }

  /// Once all players are there: writes the products of one as columns. False if that cannot be done.
  bool linearize(const Player& player, int i) {
    Rival& rival = rivals_[i];
    for (const auto& [own, other, coefficient] : player.interactions) {
      const int column = rivals_[other.owner].first + other.index;
      rival.interactions.push_back({own, column, coefficient});
      if (!add_product(rival.first + own, column, coefficient, rival.spending)) return false;
    }
    combine(rival.spending);
    if (player.lifted.empty()) return true;
    std::vector<Term> sum{{rival.first + length(player.variables) - 1, -1}};
    for (const auto& [first, second, coefficient] : player.lifted) {
      if (!add_product(rival.first + first, rival.first + second, coefficient, sum)) return false;
    }
    combine(sum);
    joint_.relaxation.add_row(sum, exactly(0));
    return true;
  }

  std::shared_ptr<const Problem> finish() && {
    joint_.relaxation.scale_rows();
    return make_problem({{std::move(joint_), {}}, std::move(rivals_), {}});
  }

 private:
  bool add_product(int a, int b, double coefficient, std::vector<Term>& sum) {
    const auto digits = [&](int j) {
      return std::pair(integers_.contains(j) ? integers_[j].digits.size() : 99, j);
    };
    if (digits(b) < digits(a)) std::swap(a, b);
    if (!integers_.contains(a)) return false;
    if (!(range_of(b).upper - range_of(b).lower < widest)) return false;
    sum.push_back({b, coefficient * integers_[a].base});
    for (const auto& [digit, worth] : integers_[a].digits)
      sum.push_back({product_of(digit, b), coefficient * worth * typical_size});
    return true;
  }

  /// A range that holds all values of a column, with some room where the rows imply it.
  Interval range_of(int column) {
    const auto [known, is_new] = ranges_.try_emplace(column);
    if (!is_new) return known->second;
    Interval& bounds = joint_.relaxation.columns[column];
    const auto [lower, upper] = implied_range(joint_.relaxation, column);
    const double room = 1e-3 * (typical_size + upper - lower);
    known->second = intersection(bounds, {lower - room, upper + room});
    // A finite bound may be part of a pair, and has to stay.
    if (std::isinf(bounds.lower)) bounds.lower = known->second.lower;
    if (std::isinf(bounds.upper)) bounds.upper = known->second.upper;
    return known->second;
  }

  /// The column of a * b / typical_size. McCormick's four inequalities make it exact, as a has two values.
  int product_of(int a, int b) {
    Polyhedron& lp = joint_.relaxation;
    const auto [known, is_new] = products_.try_emplace({a, b}, length(lp.columns));
    if (!is_new) return known->second;
    const int column = lp.add_column(unrestricted);
    for (const double a_side : {1.0, -1.0}) {
      for (const double b_side : {1.0, -1.0}) {
        // sign * (a - a_end) * (b - b_end) >= 0
        const double a_end = a_side > 0 ? lp.columns[a].lower : lp.columns[a].upper;
        const double b_end = b_side > 0 ? range_of(b).lower : range_of(b).upper;
        const double sign = a_side * b_side;
        std::vector<Term> row{{column, sign * typical_size}, {a, -sign * b_end}, {b, -sign * a_end}};
        combine(row);
        if (row.size() > 1) lp.add_row(row, at_least(-sign * a_end * b_end));
        if (row.size() == 1)
          (sign > 0 ? lp.columns[column].lower : lp.columns[column].upper) =
              a_end * b_end / -typical_size + 0.0;
      }
    }
    return column;
  }

  Lpcc joint_;
  std::vector<Rival> rivals_;
  std::map<int, IntegerColumn> integers_;
  std::map<int, Interval> ranges_;
  std::map<std::pair<int, int>, int> products_;
};

}  // namespace

std::shared_ptr<const Problem> joint_problem(const Run& run) {
  Assembly assembly;
  for (int i = 0; i < run.players(); ++i) {
    if (endless_integer(run.oracle.systems()[i].problem) != nullptr) return nullptr;
    assembly.add(run.game.players[i], run.oracle.systems()[i], run.oracle.searched(i));
  }
  for (int i = 0; i < run.players(); ++i) {
    if (!assembly.linearize(run.game.players[i], i)) return nullptr;
  }
  return std::move(assembly).finish();
}

std::optional<Mixture> search_jointly(Run& run, const std::shared_ptr<const Problem>& problem,
                                      const Criterion* criterion) {
  std::vector<Sum> sums(problem->lpcc.relaxation.columns.size());
  for (int i = 0; i < run.players() && criterion != nullptr; ++i) {
    const Rival& rival = problem->rivals[i];
    for (const auto& [v, coefficient] : sparse(criterion->function.means[i]))
      sums[rival.first + v].add(coefficient);
    for (const auto& [column, coefficient] : criterion->welfare ? rival.spending : std::vector<Term>())
      sums[column].add(coefficient);
  }
  std::vector<double> cost;
  cost.reserve(sums.size());
  for (const Sum& sum : sums) cost.push_back(sum.beyond(tol::data));
  const auto mixture_at = [&](std::span<const double> point) {
    Mixture mixture;
    for (int i = 0; i < run.players(); ++i) {
      const auto own = point.subspan(problem->rivals[i].first, run.game.players[i].variables.size());
      mixture.profile.means.emplace_back(own.begin(), own.end());
      mixture.shares.push_back({{1, mixture.profile.means.back(), {}}});
    }
    return mixture;
  };
  const Search search = run.oracle.search(
      problem, cost, /*any=*/criterion == nullptr, infinity,
      criterion != nullptr ? watch_selection(run, 1, nullptr, mixture_at) : Oracle::Watch());
  if (search.solutions.empty()) return std::nullopt;
  if (search.unbounded()) refuse_unbounded_criterion();
  return mixture_at(search.solutions.back().point);
}

}  // namespace nasp
