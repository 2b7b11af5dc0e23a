#include "core/model/gathering.hpp"

#include <tuple>
#include <utility>

namespace nasp {
namespace {

/// Turns the indices in one player's terms into places in the whole game. The order of symbols is that of
/// their places, so what is sorted stays so.
class Placing {
 public:
  Placing(const Commons& commons, int owner, std::span<const Symbol> guests)
      : commons_(commons), owner_(owner), guests_(guests) {}

  [[nodiscard]] int place(int index) const {
    return commons_.place_of(index >= 0 ? Symbol{owner_, index} : guests_[~index]);
  }

  template <class Item>
  [[nodiscard]] std::vector<Item> placed(std::vector<Item> items) const {
    for (Item& item : items) move(item);
    return items;
  }

 private:
  void move(int& index) const { index = place(index); }
  void move(Term& term) const { move(term.index); }
  void move(Product& product) const {
    move(product.first);
    move(product.second);
  }
  void move(Constraint& constraint) const { constraint.terms = placed(std::move(constraint.terms)); }
  void move(Follower& follower) const {
    follower.variables = placed(std::move(follower.variables));
    follower.linear = placed(std::move(follower.linear));
    follower.products = placed(std::move(follower.products));
    follower.constraints = placed(std::move(follower.constraints));
  }

  const Commons& commons_;
  int owner_;
  std::span<const Symbol> guests_;
};

/// Takes the objective and the constraints out of the player.
Leader take_leader(Player& player, const Commons& commons, const Placing& placing) {
  Leader leader{0, placing.placed(sparse(player.cost)), placing.placed(std::exchange(player.products, {})),
                placing.placed(std::exchange(player.constraints, {}))};
  std::fill(player.cost.begin(), player.cost.end(), 0);
  for (const auto& [symbol, coefficient] : std::exchange(player.external, {})) {
    if (symbol.is_one()) leader.constant = coefficient;
    if (!symbol.is_one()) leader.linear.push_back({commons.place_of(symbol), coefficient});
  }
  for (const Interaction& term : std::exchange(player.interactions, {})) {
    const int own = placing.place(term.own);
    const int other = commons.place_of(term.other);
    leader.products.push_back({std::min(own, other), std::max(own, other), term.coefficient});
  }
  combine(leader.linear);
  std::sort(leader.products.begin(), leader.products.end(), [](const Product& a, const Product& b) {
    return std::tie(a.first, a.second) < std::tie(b.first, b.second);
  });
  return leader;
}

void add_to_whole(const Player& part, const std::string& prefix, const Placing& placing, Player& whole) {
  for (Variable variable : part.variables) {
    variable.name.insert(0, prefix);
    if (variable.follower != Variable::of_leader) variable.follower += length(whole.followers);
    whole.variables.push_back(std::move(variable));
  }
  for (Follower& follower : placing.placed(part.followers)) whole.followers.push_back(std::move(follower));
}

}  // namespace

bool shares_anything(const Game& game) {
  const Player& common = game.commons.whole;
  if (!common.followers.empty() || !common.constraints.empty()) return true;
  const auto is_guest = [](const Term& term) { return term.index < 0; };
  for (const Player& player : game.players) {
    for (const Constraint& row : player.constraints) {
      if (std::any_of(row.terms.begin(), row.terms.end(), is_guest)) return true;
    }
  }
  return false;
}

void gather_commons(Game& game, std::span<const Symbol> guests) {
  Commons& commons = game.commons;
  Player common = std::exchange(commons.whole, {});
  commons.starts = {0};
  for (const Player& player : game.players)
    commons.starts.push_back(commons.starts.back() + length(player.variables));
  for (int i = 0; i < length(game.players); ++i) {
    Player& player = game.players[i];
    const Placing placing(commons, i, guests);
    add_to_whole(player, player.name + ".", placing, commons.whole);
    commons.leaders.push_back(take_leader(player, commons, placing));
  }
  commons.own_followers = length(commons.whole.followers);
  const Placing placing(commons, Symbol::common_owner, guests);
  add_to_whole(common, "", placing, commons.whole);
  commons.whole.constraints = placing.placed(std::move(common.constraints));
  commons.whole.cost.resize(commons.whole.variables.size());
}

}  // namespace nasp
