#include <cstdio>

#include <nasp.hpp>

int main() {
  using nasp::Expression;
  nasp::GameBuilder builder("two towns");
  const nasp::Symbol price = builder.add_market("p");

  const nasp::Agent hill = builder.add_leader("hill");
  const nasp::Agent well = builder.add_follower(hill, "well");
  const Expression tax = builder.add_variable(hill, "tax", {0, 8});
  const Expression sell = builder.add_variable(hill, "sell", nasp::nonnegative);
  const Expression water = builder.add_variable(well, "water", {0, 9});
  builder.minimize(hill, 3 * water - price * sell);
  builder.constrain(hill, nasp::less_equal(sell, water));
  builder.maximize(well, (10 - tax) * water - 0.5 * water * water);

  const nasp::Agent valley = builder.add_leader("valley");
  const Expression buy = builder.add_variable(valley, "buy", nasp::nonnegative);
  const Expression ration = builder.add_variable(valley, "ration", {0, 2});
  builder.minimize(valley, price * buy + 5 * ration);
  builder.constrain(valley, nasp::greater_equal(buy + ration, 6));
  builder.clear_market(price, nasp::equal(sell, buy));

  const nasp::Result result = nasp::solve(std::move(builder).build());
  if (result.status != nasp::Status::equilibrium) return 1;
  std::printf("price %g, tax %g\n", result.prices[0].value, result.players[0].mean[0]);
}
