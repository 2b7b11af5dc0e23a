#include <gmock/gmock.h>

#include "core/base/error.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/model/builder.hpp"

namespace nasp {
namespace {

class Definitions : public testing::Test {
 protected:
  template <class Step>
  static void expect_refusal(const Step& step, const char* words) {
    EXPECT_THAT(step, testing::ThrowsMessage<InputError>(testing::HasSubstr(words)));
  }

  GameBuilder builder;
  Agent state = builder.add_leader("state");
  Agent firm = builder.add_follower(state, "firm");
  Expression tax = builder.add_variable(state, "tax", nonnegative);
  Expression sold = builder.add_variable(firm, "sold", nonnegative);
  Expression price = builder.define(state, "price", 100 - sold);
};

TEST_F(Definitions, HaveMeansThatAreVerified) {
  builder.maximize(firm, (price - tax) * sold);
  builder.maximize(state, tax * sold);
  const Game game = std::move(builder).build();
  Result result = solve(game);
  ASSERT_EQ(result.players.at(0).definitions.size(), 1);
  DefinitionMean& stated = result.players[0].definitions[0];
  EXPECT_NEAR(stated.mean, 75, 1e-9);
  EXPECT_TRUE(verify(game, result).passed);
  stated.mean = 76;
  EXPECT_FALSE(verify(game, result).passed);
  stated = {"other", 75};
  EXPECT_FALSE(verify(game, result).passed);
}

TEST_F(Definitions, AreLinearInTheVariablesOfOnePlayer) {
  expect_refusal([&] { builder.define(firm, "a", sold); }, "a follower cannot define 'a'");
  expect_refusal([&] { builder.define(state, "a", price * tax); }, "must be linear");
  expect_refusal([&] { builder.define(state, "a", builder.add_market("p")); }, "has the term market.p");
  expect_refusal([&] { builder.define(builder.add_leader("b"), "a", tax); }, "has the term state.tax");
}

TEST_F(Definitions, HaveNamesOfTheirOwn) {
  for (const auto& [name, words] : {std::pair{"price", "two definitions are named 'price'"},
                                    {"sold", "a definition and a variable are named 'sold'"}}) {
    GameBuilder copy = builder;
    copy.define(state, name, tax);
    expect_refusal([&] { return std::move(copy).build(); }, words);
  }
}

}  // namespace
}  // namespace nasp
