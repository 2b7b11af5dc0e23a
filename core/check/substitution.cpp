#include "core/check/substitution.hpp"

#include <optional>

#include "core/base/stop.hpp"
#include "core/check/combination.hpp"
#include "core/model/integer_followers.hpp"
#include "core/model/working.hpp"

namespace nasp::check {
namespace {

/// Its indices count from some variable in the list of all variables and prices.
struct Function {
  double constant = 0;
  std::span<const Term> linear;
  std::span<const Product> products;
};

class Substitution {
 public:
  Substitution(const Game& original, const Game& working, const Profile& origins, const Profile& units)
      : original_(original), working_(working), difference_(0) {
    for (std::size_t i = 0; i <= working.players.size(); ++i) {
      const bool are_prices = i == working.players.size();
      starts_.push_back(length(origins_));
      for (const double origin : are_prices ? origins.prices : origins.means[i]) origins_.push_back(origin);
      for (const double unit : are_prices ? units.prices : units.means[i]) units_.push_back(unit);
    }
    difference_ = Combination(origins_.size());
    is_still_.resize(origins_.size());
  }

  bool holds(Kept kept) {
    bool holds = std::all_of(units_.begin(), units_.end(), [](double unit) { return unit > 0; }) &&
                 max_norm(std::span(origins_).subspan(starts_.back())) == 0;
    for (int i = 0; holds && i < length(original_.players); ++i)
      holds = has_variables(i, kept.limits) && has_constraints(i, kept.limits);
    if (!holds || !kept.payoffs) return holds;
    // A follower does not see all constraints, so only the payoffs may rely on them.
    if (has_payoffs()) return true;
    for (int i = 0; i < length(original_.players); ++i) find_constants(i);
    return has_payoffs();
  }

 private:
  bool has_variables(int i, bool limits) {
    const Player& before = original_.players[i];
    const Player& after = working_.players[i];
    if (after.variables.size() != before.variables.size() + (after.lifted.empty() ? 0 : 1) ||
        (!after.lifted.empty() && after.variables.back().bounds != unrestricted) || !after.products.empty())
      return false;
    for (int v = 0; v < length(before.variables); ++v) {
      const Variable& old = before.variables[v];
      const Variable& now = after.variables[v];
      const double origin = origins_[starts_[i] + v];
      const double unit = units_[starts_[i] + v];
      const auto fits = [&](double from, double to) {
        if (std::isinf(to)) return from == to || (!limits && old.follower == Variable::of_leader);
        return std::isfinite(from) &&
               std::abs(origin + unit * to - from) <= tol::solved * (std::abs(origin) + std::abs(from));
      };
      if (!fits(old.bounds.lower, now.bounds.lower) || !fits(old.bounds.upper, now.bounds.upper) ||
          now.bounds.lower == infinity || now.bounds.upper == -infinity || now.step * unit != old.step ||
          (old.step != 0 && std::fmod(origin, old.step) != 0) ||
          !(now.grain <= tol::row * (std::abs(origin) / unit + typical_size)))
        return false;
      is_still_[starts_[i] + v] = now.bounds == exactly(0);
    }
    return true;
  }

  bool has_constraints(int i, bool limits) {
    std::optional<Player> apart;
    if (integer_follower(original_.players[i]) != nullptr)
      set_integer_parts_apart(apart.emplace(original_.players[i]));
    const Player& before = apart ? *apart : original_.players[i];
    const Player& after = working_.players[i];
    const auto is_same_row = [&](const Constraint& old, const Constraint& now) {
      return old.equality == now.equality &&
             is_same({old.constant, old.terms, {}}, {now.constant, now.terms, {}}, starts_[i]) &&
             has_constant();
    };
    const auto is_same_follower = [&](const Follower& old, const Follower& now) {
      return old.variables == now.variables &&
             is_same({0, old.linear, old.products}, {0, now.linear, now.products}, starts_[i]) &&
             std::equal(old.constraints.begin(), old.constraints.end(), now.constraints.begin(),
                        now.constraints.end(), is_same_row);
    };
    auto next = after.constraints.begin();
    for (const Constraint& old : before.constraints) {
      const bool is_kept = next != after.constraints.end() && is_same_row(old, *next);
      if (is_kept) ++next;
      if (!is_kept && limits) return false;
    }
    return next == after.constraints.end() &&
           std::ranges::equal(before.followers, after.followers, is_same_follower) &&
           std::ranges::equal(before.integer_parts, after.integer_parts, is_same_follower);
  }

  bool has_payoffs() {
    const auto is_same_market = [&](const Market& old, const Market& now) {
      Terms before;
      Terms after;
      add(old.excess, before);
      add(now.excess, after);
      return old.equality == now.equality && is_same(before.function(), after.function(), 0) &&
             has_constant();
    };
    for (int i = 0; i < length(original_.players); ++i) {
      if (!is_same(objective_of(original_, i).function(), objective_of(working_, i).function(), 0) ||
          !has_constant())
        return false;
    }
    return std::equal(original_.markets.begin(), original_.markets.end(), working_.markets.begin(),
                      working_.markets.end(), is_same_market);
  }

  struct Terms {
    double constant = 0;
    std::vector<Term> linear;
    std::vector<Product> products;

    [[nodiscard]] Function function() const { return {constant, linear, products}; }
  };

  [[nodiscard]] int index_of(Symbol symbol) const {
    return (symbol.is_price() ? starts_.back() : starts_[symbol.owner]) + symbol.index;
  }

  void add(const Linear& function, Terms& terms) const {
    for (const auto& [symbol, coefficient] : function) {
      if (symbol.is_one()) terms.constant += coefficient;
      if (!symbol.is_one()) terms.linear.push_back({index_of(symbol), coefficient});
    }
  }

  [[nodiscard]] Terms objective_of(const Game& game, int i) const {
    const Player& player = game.players[i];
    const bool is_lifted = !player.lifted.empty();
    Terms terms;
    add(player.external, terms);
    for (int v = 0; v < length(player.cost) - (is_lifted ? 1 : 0); ++v)
      terms.linear.push_back({starts_[i] + v, player.cost[v]});
    for (const auto& [own, other, coefficient] : player.interactions)
      terms.products.push_back({starts_[i] + own, index_of(other), coefficient});
    for (const auto& [first, second, coefficient] : is_lifted ? player.lifted : player.products)
      terms.products.push_back(
          {starts_[i] + first, starts_[i] + second, coefficient * (is_lifted ? player.cost.back() : 1)});
    return terms;
  }

  /// Compares all but the constants. Products keep their order.
  bool is_same(const Function& old, const Function& now, int start) {
    Stop::note_work(old.linear.size() + old.products.size());
    difference_.clear();
    difference_.constant.add(old.constant);
    difference_.constant.add(-now.constant);
    for (const auto& [v, coefficient] : old.linear) {
      difference_.add(start + v, coefficient * units_[start + v]);
      difference_.constant.add(coefficient * origins_[start + v]);
    }
    for (const auto& [v, coefficient] : now.linear) difference_.add(start + v, -coefficient);
    auto next = now.products.begin();
    for (const auto& [first, second, coefficient] : old.products) {
      const int a = start + first;
      const int b = start + second;
      if (origins_[b] != 0) difference_.add(a, coefficient * units_[a] * origins_[b]);
      if (origins_[a] != 0) difference_.add(b, coefficient * origins_[a] * units_[b]);
      difference_.constant.add(coefficient * origins_[a] * origins_[b]);
      const double scaled = coefficient * (units_[a] * units_[b]);
      if (next != now.products.end() && next->first == first && next->second == second &&
          std::abs(next->coefficient - scaled) <= tol::rounding * std::abs(scaled)) {
        ++next;
      } else if (coefficient != 0 && !is_still_[a] && !is_still_[b]) {
        return false;
      }
    }
    const auto vanishes = [&](int j) { return difference_[j].beyond(tol::solved) == 0 || is_still_[j]; };
    return next == now.products.end() &&
           std::all_of(difference_.used().begin(), difference_.used().end(), vanishes);
  }

  [[nodiscard]] bool has_constant() const { return difference_.constant.beyond(tol::solved) == 0; }

  /// Marks the variables that single constraints, one after another, hold at their origins.
  void find_constants(int i) {
    const Player& player = original_.players[i];
    std::vector<Interval> ranges;
    ranges.reserve(player.variables.size());
    for (const Variable& variable : player.variables) ranges.push_back(variable.bounds);
    const auto narrow_by = [&](const std::vector<Constraint>& constraints) {
      for (const Constraint& row : constraints) {
        const std::vector<Interval> implied = implied_ranges(row.terms, row.range(), ranges, -tol::rounding);
        for (std::size_t k = 0; k < implied.size(); ++k) {
          // Ends that cross are one but for rounding error, which must not grow from pass to pass.
          Interval& range = ranges[row.terms[k].index];
          range = {std::min(implied[k].lower, range.upper), std::max(implied[k].upper, range.lower)};
          range.lower = std::min(range.lower, range.upper);
        }
      }
    };
    constexpr int passes = 5;
    for (int pass = 0; pass < passes; ++pass) {
      narrow_by(player.constraints);
      for (const Follower& follower : player.followers) narrow_by(follower.constraints);
    }
    for (int v = 0; v < length(ranges); ++v) {
      const double origin = origins_[starts_[i] + v];
      const double error = tol::row * std::abs(origin) + tol::accumulated * units_[starts_[i] + v];
      if (ranges[v].lower >= origin - error && ranges[v].upper <= origin + error)
        is_still_[starts_[i] + v] = true;
    }
  }

  const Game& original_;
  const Game& working_;
  std::vector<int> starts_;  ///< Of each player's working variables, and last of the prices.
  std::vector<double> origins_;
  std::vector<double> units_;
  std::vector<bool> is_still_;  ///< The working variables that are known to be 0.
  Combination difference_;
};

}  // namespace

bool is_substituted(const Game& original, const Game& working, const Profile& origins, const Profile& units,
                    Kept kept) {
  return original.players.size() == working.players.size() &&
         Substitution(original, working, origins, units).holds(kept);
}

}  // namespace nasp::check
