#include "core/model/integer_followers.hpp"

#include <gmock/gmock.h>

#include "core/base/error.hpp"
#include "core/check/optimality.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/model/builder.hpp"
#include "core/prepare/gauges.hpp"

namespace nasp {
namespace {

TEST(CommonStep, FindsTheStepOfDecimalsAndFractionsInAnyUnit) {
  for (const double unit : {1.0, 3.7e-5, 81234.567}) {
    EXPECT_NEAR(common_step(std::vector{1.31 * unit, -2.22 * unit, 0.6 * unit}), 0.01 * unit, 1e-15 * unit);
    EXPECT_NEAR(common_step(std::vector{unit / 3, unit / 7}), unit / 21, 1e-15 * unit);
    EXPECT_EQ(common_step(std::vector{unit, std::sqrt(2.0) * unit}), 0);
    EXPECT_EQ(common_step(std::vector{unit, 1e7 * unit}), 0);
  }
}

/// The follower takes as many of y and z as 2 * y + 3 * z <= 1 + 2 * x allows, and x takes z away.
class IntegerFollowers : public testing::Test {
 protected:
  IntegerFollowers() {
    builder.maximize(follower, Expression(y) + z);
    builder.constrain(follower, less_equal(2 * Expression(y) + 3 * Expression(z), 1 + 2 * Expression(x)));
    builder.constrain(follower, less_equal(Expression(z) + x, 1));
  }

  Lpcc searched() {
    Player player = std::move(builder).build().players[0];
    set_integer_parts_apart(player);
    KktSystem system = kkt_system(player, /*pool=*/false);
    add_integer_followers(player, system, 0, system.problem);
    return system.problem;
  }

  GameBuilder builder;
  Agent leader = builder.add_leader("a");
  Agent follower = builder.add_follower(leader, "f");
  Symbol x = builder.add_integer(leader, "x", {0, 1});
  Symbol y = builder.add_integer(follower, "y", {0, 2});
  Symbol z = builder.add_integer(follower, "z", {0, 1});
};

TEST_F(IntegerFollowers, AreSolvedThroughTheLibrary) {
  builder.minimize(leader, Expression(x) - 3 * Expression(y));
  const Result result = solve(std::move(builder).build());
  EXPECT_THAT(result.players[0].mean, testing::ElementsAre(1, 1, 0));
  EXPECT_TRUE(result.certificate.independent);
}

TEST_F(IntegerFollowers, AreRefusedForWhatCameBeforeTheirFirstInteger) {
  const Symbol tax = builder.add_variable(leader, "tax", {0, 1});
  const auto refusal = [&](const std::string& name, const auto& write) -> std::string {
    const Agent other = builder.add_follower(leader, name);
    write(other, Expression(builder.add_variable(other, name, {0, 1})));
    try {
      builder.add_integer(other, "on_" + name, {0, 1});
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_THAT(refusal("p", [&](Agent other, const Expression& q) { builder.minimize(other, q * tax); }),
              testing::HasSubstr("linear objective"));
  EXPECT_THAT(
      refusal("q", [&](Agent other, const Expression& q) { builder.constrain(other, less_equal(q, tax)); }),
      testing::HasSubstr("continuous variable 'tax'"));
  EXPECT_THAT(refusal("r", [&](Agent other, const Expression&) { builder.add_price(other, "dual"); }),
              testing::HasSubstr("'dual' is a price"));
}

TEST_F(IntegerFollowers, GiveTheCheckerNoConditionFromAFalseHint) {
  const Lpcc problem = searched();
  const check::Optimality optimality(problem, 0);
  EXPECT_TRUE(optimality.against_reply(std::vector{1.0, 0.0}));
  EXPECT_FALSE(optimality.against_reply(std::vector{0.5, 0.0}));
  EXPECT_FALSE(optimality.against_reply(std::vector{3.0, 0.0}));
  EXPECT_TRUE(optimality.against_move(std::vector<Term>{{0, 1}}));
  EXPECT_FALSE(optimality.against_move(std::vector<Term>{{0, 0.5}}));
  EXPECT_FALSE(optimality.against_move(std::vector<Term>{{0, 1}, {1, -1}}));
  EXPECT_FALSE(optimality.against_move(std::vector<Term>{{0, 1}, {0, 1}}));
  EXPECT_TRUE(optimality.cut(std::vector{0.0, 0.0}, {}));
  // Without x there is no room for y, unless the same link removes it.
  EXPECT_FALSE(optimality.cut(std::vector{1.0, 0.0}, {}));
  EXPECT_TRUE(optimality.cut(std::vector{1.0, 0.0}, std::vector<check::Removal>{{0, 2, 1, 0}}));
}

}  // namespace
}  // namespace nasp
