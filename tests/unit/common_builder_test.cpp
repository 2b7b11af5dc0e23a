#include <gmock/gmock.h>

#include "core/base/error.hpp"
#include "core/model/builder.hpp"
#include "io/formats/criterion.hpp"

namespace nasp {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;

/// Agents and variables come in another order than the whole game has them.
class CommonBuilder : public testing::Test {
 protected:
  Game build() {
    builder.constrain(grid, equal(Expression(flow) + work, 5), price);
    builder.constrain(crew, less_equal(work, bid), wage);
    return std::move(builder).build();
  }

  void expect_refusal(const char* words) {
    EXPECT_THAT([&] { build(); }, testing::ThrowsMessage<InputError>(testing::HasSubstr(words)));
  }

  GameBuilder builder;
  Agent grid = builder.add_follower("grid");
  Symbol price = builder.add_price(grid, "price");
  Agent a = builder.add_leader("a");
  Agent b = builder.add_leader("b");
  Agent crew = builder.add_follower(b, "crew");
  Symbol bid = builder.add_variable(b, "bid", {0, 9});
  Symbol work = builder.add_variable(crew, "work", nonnegative);
  Symbol wage = builder.add_price(crew, "wage");
  Symbol flow = builder.add_variable(grid, "flow", nonnegative);
  Symbol size = builder.add_integer(a, "size", {0, 3});
};

TEST_F(CommonBuilder, PutsThePlayersBeforeTheCommonFollowers) {
  builder.minimize(grid, Expression(flow) * size);
  const Commons commons = build().commons;
  const auto variable = [](const char* name, int follower) {
    return AllOf(testing::Field(&Variable::name, name), testing::Field(&Variable::follower, follower));
  };
  EXPECT_THAT(commons.whole.variables,
              ElementsAre(variable("a.size", -1), variable("b.bid", -1), variable("b.work", 0),
                          variable("b.wage", 1), variable("grid.price", 3), variable("grid.flow", 2)));
  EXPECT_THAT(commons.starts, ElementsAre(0, 1, 4));
  EXPECT_EQ(commons.own_followers, 2);
  EXPECT_EQ(commons.whole.cost, std::vector<double>(6));
  const std::vector<Follower>& followers = commons.whole.followers;
  ASSERT_EQ(followers.size(), 4);
  EXPECT_THAT(followers[1].products, ElementsAre(FieldsAre(1, 3, 1), FieldsAre(2, 3, -1)));
  EXPECT_THAT(followers[2].products, ElementsAre(FieldsAre(0, 5, 1), FieldsAre(4, 5, -1)));
  EXPECT_EQ(followers[3].name, "prices of grid");
  EXPECT_THAT(followers[3].products, ElementsAre(FieldsAre(2, 4, 1), FieldsAre(4, 5, 1)));
}

TEST_F(CommonBuilder, MovesObjectivesAndConstraintsOutOfThePlayers) {
  builder.maximize(b,
                   (Expression(price) - size) * (Expression(flow) + bid) + 2 * Expression(work) + size + 7);
  builder.constrain(b, less_equal(bid, size));
  builder.constrain(less_equal(price, 8));
  const Game game = build();
  const Leader& leader = game.commons.leaders.at(1);
  EXPECT_EQ(leader.constant, -7);
  EXPECT_THAT(leader.linear, ElementsAre(Term{0, -1}, Term{2, -2}));
  EXPECT_THAT(leader.products,
              ElementsAre(FieldsAre(0, 1, 1), FieldsAre(0, 5, 1), FieldsAre(1, 4, -1), FieldsAre(4, 5, -1)));
  EXPECT_THAT(leader.constraints.at(0).terms, ElementsAre(Term{0, 1}, Term{1, -1}));
  EXPECT_THAT(game.commons.whole.constraints.at(0).terms, ElementsAre(Term{4, -1}));
  const Player& player = game.players[1];
  EXPECT_EQ(player.cost, std::vector<double>(3));
  EXPECT_TRUE(player.maximizes && player.constraints.empty() && player.products.empty() &&
              player.interactions.empty() && player.external.empty());
}

TEST_F(CommonBuilder, GivesCriteriaItsSymbols) {
  const Instance instance{build(), std::nullopt, {}};
  EXPECT_THAT(read_criterion(instance, "2*grid.price - flow + b.bid"),
              ElementsAre(FieldsAre(bid, 1), FieldsAre(price, 2), FieldsAre(flow, -1)));
}

TEST_F(CommonBuilder, RefusesAPlayersNameForACommonFollower) {
  builder.add_follower("b");
  expect_refusal("common follower 'b': its name must differ");
}

TEST_F(CommonBuilder, RefusesARepeatedVariable) {
  builder.add_variable(grid, "price", nonnegative);
  expect_refusal("are named 'grid.price'");
}

TEST_F(CommonBuilder, RefusesALaterMarket) {
  builder.add_market("p");
  expect_refusal("market 'p': a game with common followers");
}

}  // namespace
}  // namespace nasp
