#include "core/model/game.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include "core/base/stop.hpp"

namespace nasp {

Sum Leader::cost(std::span<const double> x) const {
  const Sum curved = evaluate(products, x);
  Sum sum = dot(linear, x);
  sum.add(constant);
  return {sum.value + curved.value, sum.size + curved.size};
}

Profile zero_profile(const Game& game) {
  Profile profile;
  for (const Player& player : game.players) profile.means.emplace_back(player.variables.size());
  profile.prices.resize(game.markets.size());
  return profile;
}

Sum evaluate(const Linear& function, const Profile& profile) {
  Sum sum;
  for (const SymbolTerm& term : function) sum.add(term.coefficient * profile[term.symbol]);
  return sum;
}

Profile coefficients(const Game& game, const Linear& function) {
  Profile dense = zero_profile(game);
  for (const auto& [symbol, coefficient] : function) {
    if (symbol.is_one()) continue;
    (symbol.is_price() ? dense.prices : dense.means[symbol.owner])[symbol.index] += coefficient;
  }
  return dense;
}

double cost_scale(const Player& player) {
  double scale = max_norm(player.cost);
  for (const Interaction& term : player.interactions) scale = std::max(scale, std::abs(term.coefficient));
  return scale > 0 ? scale : 1;
}

std::vector<double> unit_costs(const Player& player, const Profile& profile) {
  std::vector<double> cost = player.cost;
  std::vector<double> noise(cost.size());
  for (const Interaction& term : player.interactions) {
    const double part = term.coefficient * profile[term.other];
    cost[term.own] += part;
    noise[term.own] += tol::data * std::abs(part);
  }
  for (std::size_t k = 0; k < cost.size(); ++k) {
    if (std::abs(cost[k]) <= noise[k]) cost[k] = 0;
  }
  return cost;
}

double expected_cost(const Game& game, int index, const Profile& profile) {
  const Player& player = game.players[index];
  return dot(unit_costs(player, profile), profile.means[index]).value +
         evaluate(player.products, profile.means[index]).value + evaluate(player.external, profile).value;
}

std::vector<Constraint> gradient(const Follower& follower) {
  Stop::note_work(follower.products.size());
  std::vector<Constraint> rows(follower.variables.size(), Constraint{{}, 0, true});
  const auto row_of = [&](int variable) -> Constraint* {
    const int own = follower.position(variable);
    return own < 0 ? nullptr : &rows[own];
  };
  for (const Term& term : follower.linear) {
    if (Constraint* row = row_of(term.index)) row->constant += term.coefficient;
  }
  for (const Product& product : follower.products) {
    if (Constraint* row = row_of(product.first)) row->terms.push_back({product.second, product.coefficient});
    if (Constraint* row = row_of(product.second)) row->terms.push_back({product.first, product.coefficient});
  }
  for (Constraint& row : rows) combine(row.terms);
  return rows;
}

std::vector<bool> in_constraints(const Follower& follower) {
  std::vector<bool> held(follower.variables.size());
  for (const Constraint& constraint : follower.constraints) {
    for (const Term& term : constraint.terms) {
      if (const int own = follower.position(term.index); own >= 0) held[own] = true;
    }
  }
  return held;
}

std::vector<int> parts_of(const Follower& follower) {
  boost::disjoint_sets_with_storage<> sets(follower.variables.size());
  for (const Constraint& constraint : follower.constraints) {
    int first = -1;
    for (const Term& term : constraint.terms) {
      const int own = follower.position(term.index);
      if (first < 0) first = own;
      if (own >= 0) sets.union_set(first, own);
    }
  }
  std::vector<int> parts(follower.variables.size());
  for (int k = 0; k < length(parts); ++k) parts[k] = static_cast<int>(sets.find_set(k));
  return parts;
}

const Player* quadratic_player(const Game& game) {
  const auto found = std::find_if(game.players.begin(), game.players.end(), [](const Player& player) {
    return !player.products.empty() || !player.lifted.empty();
  });
  return found == game.players.end() ? nullptr : &*found;
}

std::string qualified_name(const Game& game, Symbol symbol) {
  if (symbol.is_one()) return "1";
  if (symbol.is_price()) return "market." + game.markets[symbol.index].name;
  if (symbol.is_common()) return game.commons.whole.variables[game.commons.place_of(symbol)].name;
  const Player& player = game.players[symbol.owner];
  return player.name + "." + player.variables[symbol.index].name;
}

}  // namespace nasp
