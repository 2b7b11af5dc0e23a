#include "core/prepare/units.hpp"

#include <map>
#include <set>
#include <utility>

#include "core/base/decimal.hpp"
#include "core/base/stop.hpp"
#include "core/model/integer_followers.hpp"
#include "core/prepare/far_limits.hpp"
#include "core/prepare/origins.hpp"
#include "core/prepare/sizes.hpp"

namespace nasp {
namespace {

/// Sums in which origins take the place of variables.
class OriginSum {
 public:
  void add(double coefficient, Sum origin = {1, 1}) {
    sum_.add(coefficient * origin.value);
    blur_ += std::abs(coefficient) * origin.size;
  }
  [[nodiscard]] double value() const {
    if (std::abs(sum_.value) <= tol::rounding * blur_) return 0;
    return restore_decimal(sum_.value, tol::rounding * sum_.size);
  }

 private:
  Sum sum_;
  double blur_ = 0;  ///< Like the size of the sum, but with those of the sums that the origins come from.
};

double distance(double value, Sum origin) {
  OriginSum sum;
  sum.add(value);
  sum.add(-1, origin);
  return std::isinf(value) ? value : sum.value();
}

template <class Terms>
void drop_zeros(Terms& terms) {
  std::erase_if(terms, [](const auto& term) { return term.coefficient == 0; });
}

using Factors = std::set<std::pair<int, int>>;

/// Puts origin + x in the place of each variable x. Terms are dropped where x can only be 0.
class Shift {
 public:
  Shift(const Profile& origins, const Profile& sizes, const Profile& constant, bool keeps_shared)
      : origins_(origins), sizes_(sizes), constant_(constant), keeps_shared_(keeps_shared) {}

  void apply(Game& game) const {
    for (int i = 0; i < length(game.players); ++i) {
      Player& player = game.players[i];
      for (int v = 0; v < length(player.variables); ++v) {
        Interval& bounds = player.variables[v].bounds;
        bounds = {distance(bounds.lower, origin({i, v})), distance(bounds.upper, origin({i, v}))};
        player.variables[v].grain += tol::rounding * origin({i, v}).size;
      }
      apply_to_objective(player, i);
      for (Constraint& constraint : player.constraints) apply(constraint, player, i);
      for (auto* followers : {&player.followers, &player.integer_parts}) {
        for (Follower& follower : *followers) {
          apply_to_objective(follower, player, i);
          for (Constraint& constraint : follower.constraints) apply(constraint, player, i);
        }
      }
    }
    for (Market& market : game.markets) apply(market.excess);
  }

 private:
  [[nodiscard]] Sum origin(Symbol symbol) const { return {origins_[symbol], sizes_[symbol]}; }

  /// Whether all strategies have one value. A follower may not know that, as it does not see all constraints.
  [[nodiscard]] bool is_constant(Symbol symbol) const { return constant_[symbol] != 0; }

  static bool is_fixed(const Player& player, int v) { return player.variables[v].bounds == exactly(0); }

  /// Those with a constant factor that followers keep. The leader keeps them too, or they would not cancel;
  /// see convexify.hpp.
  [[nodiscard]] Factors followers_products(const Player& player, int i) const {
    Factors kept;
    for (const Follower& follower : player.followers) {
      for (const auto& [first, second, coefficient] : follower.products) {
        if ((is_constant({i, first}) || is_constant({i, second})) && !is_fixed(player, first) &&
            !is_fixed(player, second))
          kept.emplace(first, second);
      }
    }
    return kept;
  }

  void apply(Linear& function) const {
    OriginSum constant;
    for (SymbolTerm& term : function) {
      constant.add(term.coefficient, origin(term.symbol));
      if (term.symbol.is_one() || is_constant(term.symbol)) term.coefficient = 0;
    }
    function.push_back({{}, constant.value()});
    drop_zeros(function);
  }

  void apply(Constraint& constraint, const Player& player, int i) const {
    OriginSum constant;
    for (const Term& term : constraint.terms) constant.add(term.coefficient, origin({i, term.index}));
    constant.add(constraint.constant);
    constraint.constant = constant.value();
    std::erase_if(constraint.terms, [&](const Term& term) { return is_fixed(player, term.index); });
  }

  void apply_to_objective(Player& player, int i) const {
    std::vector<OriginSum> costs(player.cost.size());
    std::map<Symbol, OriginSum> external;
    double constant = evaluate(player.external, origins_).value + dot(player.cost, origins_.means[i]).value;
    for (const SymbolTerm& term : player.external) external[term.symbol].add(term.coefficient);
    for (Interaction& term : player.interactions) {
      const Sum own = origin({i, term.own});
      costs[term.own].add(term.coefficient, origin(term.other));
      if (own.value != 0) external[term.other].add(term.coefficient, own);
      constant += term.coefficient * own.value * origins_[term.other];
      if (is_constant({i, term.own}) || is_constant(term.other)) term.coefficient = 0;
    }
    drop_zeros(player.interactions);
    constant += evaluate(player.products, origins_.means[i]).value;
    const auto shared = keeps_shared_ && !player.products.empty() ? followers_products(player, i) : Factors();
    for (auto& [first, second, coefficient] : player.products) {
      costs[first].add(coefficient, origin({i, second}));
      costs[second].add(coefficient, origin({i, first}));
      if ((is_constant({i, first}) || is_constant({i, second})) && !shared.contains({first, second}))
        coefficient = 0;
    }
    drop_zeros(player.products);
    for (int v = 0; v < length(costs); ++v) {
      costs[v].add(player.cost[v]);
      player.cost[v] = is_constant({i, v}) ? 0 : costs[v].value();
    }
    player.external = {{{}, constant}};
    // The number 1 is a constant too.
    for (const auto& [symbol, sum] : external)
      player.external.push_back({symbol, is_constant(symbol) ? 0 : sum.value()});
    drop_zeros(player.external);
  }

  void apply_to_objective(Follower& follower, const Player& player, int i) const {
    Stop::note_work(follower.products.size());
    std::map<int, OriginSum> linear;
    for (const Term& term : follower.linear) linear[term.index].add(term.coefficient);
    for (Product& product : follower.products) {
      for (const auto& [v, other] :
           {std::pair(product.first, product.second), {product.second, product.first}}) {
        if (origins_[{i, other}] != 0) linear[v].add(product.coefficient, origin({i, other}));
      }
      if (is_fixed(player, product.first) || is_fixed(player, product.second)) product.coefficient = 0;
    }
    follower.linear.clear();
    for (const auto& [v, sum] : linear) follower.linear.push_back({v, is_fixed(player, v) ? 0 : sum.value()});
    drop_zeros(follower.linear);
    drop_zeros(follower.products);
  }

  const Profile& origins_;
  const Profile& sizes_;
  const Profile& constant_;
  bool keeps_shared_;
};

void rescale(Linear& function, const Profile& units) {
  for (SymbolTerm& term : function) term.coefficient *= units[term.symbol];
}

void rescale(Player& player, const std::vector<double>& unit, const Profile& units) {
  const auto rescale_terms = [&](std::vector<Term>& terms) {
    for (Term& term : terms) term.coefficient *= unit[term.index];
  };
  const auto rescale_products = [&](std::vector<Product>& products) {
    for (Product& product : products) product.coefficient *= unit[product.first] * unit[product.second];
  };
  rescale_products(player.products);
  for (std::size_t v = 0; v < unit.size(); ++v) {
    Interval& bounds = player.variables[v].bounds;
    bounds = {bounds.lower / unit[v], bounds.upper / unit[v]};
    player.variables[v].grain /= unit[v];
    player.variables[v].step /= unit[v];
    player.cost[v] *= unit[v];
  }
  for (Interaction& term : player.interactions) term.coefficient *= unit[term.own] * units[term.other];
  rescale(player.external, units);
  for (Constraint& constraint : player.constraints) rescale_terms(constraint.terms);
  for (auto* followers : {&player.followers, &player.integer_parts}) {
    for (Follower& follower : *followers) {
      rescale_terms(follower.linear);
      rescale_products(follower.products);
      for (Constraint& constraint : follower.constraints) rescale_terms(constraint.terms);
    }
  }
}

/// Gives the player a variable for its products, and returns its unit.
double lift(Player& player) {
  double largest = 0;
  for (const Product& product : player.products) largest = std::max(largest, std::abs(product.coefficient));
  const double unit = power_of_two(largest) * typical_size;
  player.lifted = std::exchange(player.products, {});
  for (Product& product : player.lifted) product.coefficient /= unit;
  player.variables.push_back({"", unrestricted});
  player.cost.push_back(unit);
  return unit;
}

}  // namespace

WorkingGame::WorkingGame(const Game& game, bool finds_far_limits, bool screens_sizes)
    : original_(game), working_(game) {
  for (Player& player : working_.players) set_integer_parts_apart(player);
  Outline outline(working_);
  const Origins origins = origins_of(outline);
  origins_ = outline.by_symbol(origins.values);

  std::vector<double> constant;
  constant.reserve(outline.ranges.size());
  for (const Interval range : outline.ranges) constant.push_back(range.lower == range.upper ? 1 : 0);
  constant_ = outline.by_symbol(constant);
  if (max_norm(origins.values) > 0 || max_norm(constant) > 0) {
    Shift(origins_, outline.by_symbol(origins.sizes), constant_, screens_sizes).apply(working_);
    outline = Outline(working_);
  }
  std::vector<double> distances =
      finds_far_limits ? far_distances(outline, screens_sizes) : std::vector<double>();
  if (!distances.empty()) drop_far_limits(distances, outline);
  std::vector<double> units = screens_sizes ? screened_sizes(outline) : sizes_of(outline);
  for (double& unit : units) unit = power_of_two(unit) / typical_size;
  units_ = outline.by_symbol(units);
  for (std::size_t v = 0; v < distances.size(); ++v) distances[v] /= units[v];
  if (!distances.empty()) far_distances_ = outline.by_symbol(distances);
  for (std::size_t i = 0; i < game.players.size(); ++i) rescale(working_.players[i], units_.means[i], units_);
  for (Market& market : working_.markets) rescale(market.excess, units_);
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    if (working_.players[i].products.empty()) continue;
    units_.means[i].push_back(lift(working_.players[i]));
    origins_.means[i].push_back(0);
  }
}

std::optional<Game> WorkingGame::without_far_limits() const {
  if (far_distances_.means.empty()) return std::nullopt;
  Game loose = working_;
  bool dropped = false;
  for (std::size_t i = 0; i < loose.players.size(); ++i) {
    if (drop_far_limits(far_distances_.means[i], loose.players[i])) dropped = true;
  }
  return dropped ? std::optional(std::move(loose)) : std::nullopt;
}

double WorkingGame::to_working(Symbol symbol, double value) const {
  const double origin = origins_[symbol];
  if (!symbol.is_price()) {
    const Interval original = original_.players[symbol.owner].variables[symbol.index].bounds;
    const Interval working = working_.players[symbol.owner].variables[symbol.index].bounds;
    if (value == original.lower) return working.lower;
    if (value == original.upper) return working.upper;
  }
  return Sum{value - origin, std::abs(origin)}.beyond(tol::rounding) / units_[symbol];
}

double WorkingGame::to_original(Symbol symbol, double value) const {
  const double converted = origins_[symbol] + units_[symbol] * value;
  if (symbol.is_price()) return converted;
  const Interval working = working_.players[symbol.owner].variables[symbol.index].bounds;
  const Interval original = original_.players[symbol.owner].variables[symbol.index].bounds;
  return value <= working.lower ? original.lower : value >= working.upper ? original.upper : converted;
}

Linear WorkingGame::ranking(Linear function) const {
  const double constant = evaluate(function, origins_).value;
  std::erase_if(function,
                [&](const SymbolTerm& term) { return term.symbol.is_one() || constant_[term.symbol] != 0; });
  rescale(function, units_);
  function.push_back({{}, constant});
  return function;
}

double market_unit(const Market& market) {
  double largest = 0;
  double constant = 0;
  for (const auto& [symbol, coefficient] : market.excess) {
    double& size = symbol.is_one() ? constant : largest;
    size = std::max(size, std::abs(coefficient));
  }
  return power_of_two(largest > 0 ? largest : constant);
}

}  // namespace nasp
