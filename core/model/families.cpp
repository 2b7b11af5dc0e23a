#include "core/model/families.hpp"

#include <numeric>

#include "core/base/random.hpp"
#include "core/model/builder.hpp"

namespace nasp {
namespace {

std::string numbered(const char* stem, int index) { return stem + std::to_string(index + 1); }

/// Random whole coefficients of at most `size` on the symbols.
Expression random_sum(std::span<const Symbol> symbols, int size, Random& random) {
  Expression sum;
  for (const Symbol symbol : symbols) sum += random.between(-size, size) * Expression(symbol);
  return sum;
}

/// Followers are strictly convex and have no shared constraints, so they have an equilibrium for each choice
/// of their leader.
void add_random_followers(Agent leader, std::span<const Symbol> own, int variables, GameBuilder& builder,
                          Random& random) {
  const auto choices = own.subspan(variables);
  for (int f = 0; f < length(choices); ++f) {
    const Expression y = choices[f];
    Expression slope = random_sum(own.first(variables), 3, random);
    slope += random.between(-6, 2);
    slope += 0.5 * random.between(1, 4) * y;
    if (choices.size() > 1)
      slope += 0.25 * random.between(-2, 2) * Expression(choices[(f + 1) % choices.size()]);
    builder.minimize({leader.player, f}, slope * y);
  }
}

/// Lets a leader state that one of two linear expressions is at least 0, through a follower that makes a
/// variable their maximum.
class Disjunctions {
 public:
  Disjunctions(GameBuilder& builder, Agent leader)
      : builder_(builder), leader_(leader), follower_(builder.add_follower(leader, "logic")) {}

  void either(const Expression& a, const Expression& b) {
    const Symbol larger = builder_.add_variable(follower_, numbered("max_", count_++), unrestricted);
    builder_.constrain(follower_, greater_equal(larger, a));
    builder_.constrain(follower_, greater_equal(larger, b));
    builder_.constrain(leader_, greater_equal(larger, 0));
    builder_.minimize(follower_, total_ += larger);
  }

  Expression binary(std::string name) {
    Expression bit = builder_.add_variable(leader_, std::move(name), {0, 1});
    either(-bit, bit - 1);
    return bit;
  }

 private:
  GameBuilder& builder_;
  Agent leader_;
  Agent follower_;
  Expression total_;
  int count_ = 0;
};

}  // namespace

Game random_game(const GameShape& shape, std::uint64_t seed) {
  Random random(seed);
  GameBuilder builder("random game " + std::to_string(seed));
  std::vector<std::vector<Symbol>> symbols(shape.players);
  for (int i = 0; i < shape.players; ++i) {
    const Agent leader = builder.add_leader(numbered("player_", i));
    for (int v = 0; v < shape.variables; ++v) {
      symbols[i].push_back(builder.add_variable(leader, numbered("x_", v), {0, 1.0 * random.between(2, 5)}));
    }
    for (int f = 0; f < shape.followers; ++f) {
      const Agent follower = builder.add_follower(leader, numbered("follower_", f));
      symbols[i].push_back(
          builder.add_variable(follower, numbered("y_", f), {0, 1.0 * random.between(2, 5)}));
    }
    add_random_followers(leader, symbols[i], shape.variables, builder, random);
    const Expression spending = random_sum(std::span(symbols[i]).first(shape.variables), 3, random);
    builder.constrain(leader, less_equal(spending, random.between(2, 10)));
  }
  for (int i = 0; i < shape.players; ++i) {
    Expression cost = random_sum(symbols[i], 5, random);
    for (int j = 0; j < shape.players; ++j) {
      for (std::size_t v = 0; v < symbols[i].size() && j != i; ++v)
        cost += random_sum(symbols[j], 2, random) * symbols[i][v];
    }
    builder.minimize({i}, std::move(cost));
  }
  return std::move(builder).build();
}

Game knapsack_game(const KnapsackShape& shape, std::uint64_t seed) {
  Random random(seed);
  GameBuilder builder("knapsack game " + std::to_string(seed));
  for (int i = 0; i < shape.players; ++i) {
    const Agent leader = builder.add_leader(numbered("player_", i));
    for (int k = 0; k < shape.items; ++k) builder.add_integer(leader, numbered("item_", k), {0, 1});
  }
  for (int i = 0; i < shape.players; ++i) {
    Expression profit;
    Expression load;
    int total = 0;
    for (int k = 0; k < shape.items; ++k) {
      Expression worth = random.between(1, 100);
      for (int j = 0; j < shape.players; ++j) {
        if (j != i) worth += random.between(-60, 60) * Expression(Symbol{j, k});
      }
      const int weight = random.between(1, 100);
      profit += worth * Symbol{i, k};
      load += weight * Expression(Symbol{i, k});
      total += weight;
    }
    builder.constrain({i}, less_equal(load, std::floor(0.01 * random.between(30, 70) * total)));
    builder.maximize({i}, std::move(profit));
  }
  return std::move(builder).build();
}

Game subset_sum_game(const std::vector<int>& items, int from, int bits) {
  GameBuilder builder("subset sum");
  const Agent latin = builder.add_leader("latin");
  const Agent greek = builder.add_leader("greek");
  Disjunctions latin_logic(builder, latin);
  Disjunctions greek_logic(builder, greek);

  // Each names a number in the interval by its bits. Latin also spells out the square of its own.
  const Expression guess = builder.add_variable(latin, "number", nonnegative);
  const Expression target = builder.add_variable(greek, "number", nonnegative);
  Expression guess_bits = from;
  Expression target_bits = from;
  Expression square = from * guess;
  for (int b = 0; b < bits; ++b) {
    const double place = std::ldexp(1.0, b);
    const Expression bit = latin_logic.binary(numbered("bit_", b));
    const Expression product = builder.add_variable(latin, numbered("bit_times_number_", b), nonnegative);
    builder.constrain(latin, less_equal(product, guess));
    latin_logic.either(product - guess, -bit);
    latin_logic.either(-product, bit - 1);
    guess_bits += place * bit;
    square += place * product;
    target_bits += place * greek_logic.binary(numbered("bit_", b));
  }
  builder.constrain(latin, equal(guess, guess_bits));
  builder.constrain(greek, equal(target, target_bits));

  // Latin does best to copy Greek's number and to fill it with items. Only a gap leaves room for the filler,
  // and without the filler Greek's stake is unbounded.
  const Expression filler = latin_logic.binary("filler");
  Expression packed = 0.5 * filler;
  for (int k = 0; k < length(items); ++k) packed += items[k] * latin_logic.binary(numbered("item_", k));
  builder.constrain(latin, less_equal(packed, guess));
  const double penalty = std::accumulate(items.begin(), items.end(), 1.0);
  builder.maximize(latin, packed + penalty * (2 * target * guess - square));
  builder.maximize(greek, (1 - filler) * builder.add_variable(greek, "stake", nonnegative));
  return std::move(builder).build();
}

}  // namespace nasp
