#include "core/model/units.hpp"

namespace nasp {
namespace {

/// Variables of this size or more stay as they are.
constexpr double tiny = 1.0 / 64;

/// What the bounds, and the constraints on it alone, leave to each variable.
std::vector<Interval> ranges_of(const Player& player, std::span<const Constraint* const> constraints) {
  std::vector<Interval> ranges;
  ranges.reserve(player.variables.size());
  for (const Variable& variable : player.variables) ranges.push_back(variable.bounds);
  for (const Constraint* constraint : constraints) {
    if (constraint->terms.size() != 1) continue;
    const auto [index, coefficient] = constraint->terms[0];
    const double bound = -constraint->constant / coefficient;
    if (constraint->equality || coefficient > 0) ranges[index].lower = std::max(ranges[index].lower, bound);
    if (constraint->equality || coefficient < 0) ranges[index].upper = std::min(ranges[index].upper, bound);
  }
  return ranges;
}

/// The size of each variable, or 0 where nothing tells. A variable without a range is as large as it has to
/// be to balance the other terms of its constraints, or of its follower's gradient.
std::vector<double> sizes_of(const Player& player) {
  std::vector<const Constraint*> rows;
  for (const Constraint& constraint : player.constraints) rows.push_back(&constraint);
  for (const Follower& follower : player.followers) {
    for (const Constraint& constraint : follower.constraints) rows.push_back(&constraint);
  }
  std::vector<double> sizes;
  std::vector<bool> open;
  const auto finite_size = [](double bound) { return std::isinf(bound) ? 0 : std::abs(bound); };
  for (const Interval range : ranges_of(player, rows)) {
    sizes.push_back(std::max(finite_size(range.lower), finite_size(range.upper)));
    open.push_back(std::isinf(range.upper - range.lower));
  }
  std::vector<double> balanced = sizes;
  const auto balance = [&](const Constraint& row) {
    double largest = std::abs(row.constant);
    for (const Term& term : row.terms)
      largest = std::max(largest, std::abs(term.coefficient) * sizes[term.index]);
    for (const Term& term : row.terms) {
      if (open[term.index])
        balanced[term.index] = std::max(balanced[term.index], largest / std::abs(term.coefficient));
    }
  };
  for (const Constraint* row : rows) balance(*row);
  for (const Follower& follower : player.followers) {
    for (const Constraint& row : gradient(follower)) balance(row);
  }
  return balanced;
}

/// Likewise for markets, which may ask much more of a variable than its own player's constraints suggest.
void balance_markets(const Game& game, Profile& sizes) {
  const Profile known = sizes;
  for (const Market& market : game.markets) {
    double largest = 0;
    for (const SymbolTerm& term : market.excess)
      largest = std::max(largest, std::abs(term.coefficient) * known[term.symbol]);
    for (const auto& [symbol, coefficient] : market.excess) {
      if (symbol.is_one()) continue;
      const Interval bounds = game.players[symbol.owner].variables[symbol.index].bounds;
      double& size = sizes.means[symbol.owner][symbol.index];
      if (std::isinf(bounds.upper - bounds.lower)) size = std::max(size, largest / std::abs(coefficient));
    }
  }
}

}  // namespace

WorkingGame::WorkingGame(const Game& game)
    : original_(game), units_{{}, std::vector<double>(game.markets.size(), 1)} {
  for (const Player& player : game.players) units_.means.push_back(sizes_of(player));
  balance_markets(game, units_);
  bool changed = false;
  for (auto& units : units_.means) {
    for (double& unit : units) {
      // A size that small is more likely a number that should be 0.
      unit = unit > 1e-12 && unit < tiny ? power_of_two(unit) : 1;
      changed = changed || unit != 1;
    }
  }
  if (!changed) return;
  rescaled_ = game;
  for (int i = 0; i < length(game.players); ++i) rescale(rescaled_->players[i], i);
  for (Market& market : rescaled_->markets) market.excess = rescale(std::move(market.excess));
}

Linear WorkingGame::rescale(Linear function) const {
  for (SymbolTerm& term : function) term.coefficient *= units_[term.symbol];
  return function;
}

void WorkingGame::rescale(Player& player, int index) const {
  const std::vector<double>& unit = units(index);
  const auto rescale_terms = [&](std::vector<Term>& terms) {
    for (Term& term : terms) term.coefficient *= unit[term.index];
  };
  for (std::size_t v = 0; v < unit.size(); ++v) {
    Interval& bounds = player.variables[v].bounds;
    bounds = {bounds.lower / unit[v], bounds.upper / unit[v]};
    player.cost[v] *= unit[v];
  }
  for (Interaction& term : player.interactions) term.coefficient *= unit[term.own] * units_[term.other];
  player.external = rescale(std::move(player.external));
  for (Constraint& constraint : player.constraints) rescale_terms(constraint.terms);
  for (Follower& follower : player.followers) {
    rescale_terms(follower.linear);
    for (Product& product : follower.products)
      product.coefficient *= unit[product.first] * unit[product.second];
    for (Constraint& constraint : follower.constraints) rescale_terms(constraint.terms);
  }
}

}  // namespace nasp
