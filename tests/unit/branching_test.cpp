#include "core/search/branching.hpp"

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/certify/feasibility.hpp"
#include "core/energy/generator.hpp"
#include "core/model/families.hpp"
#include "core/model/kkt.hpp"
#include "core/search/nogoods.hpp"

namespace nasp {
namespace {

TEST(Nogoods, KeepOnlyTheSidesThatAProofLeansOn) {
  Lpcc problem;
  for (int k = 0; k < 3; ++k) {
    const Slack first = Slack::of_column(problem.relaxation.add_column({0, 1}));
    problem.pairs.push_back(
        {k == 2 ? first.upper() : first, Slack::of_column(problem.relaxation.add_column(nonnegative))});
  }
  Nogoods nogoods;
  // Column 0 would stay at 0 by itself, column 3 would rise, and column 4 fall.
  nogoods.learn(problem, {first_zero, second_zero, first_zero}, {{1, 0, 0, -1, 1, 0}, {}}, {});
  Encoding whole{second_zero, second_zero, first_zero};
  EXPECT_FALSE(nogoods.propagate(whole));
  Encoding nearly{unsettled, second_zero, unsettled};
  EXPECT_TRUE(nogoods.propagate(nearly));
  EXPECT_EQ(nearly, (Encoding{unsettled, second_zero, second_zero}));
  Encoding apart{first_zero, unsettled, unsettled};
  EXPECT_TRUE(nogoods.propagate(apart));
  EXPECT_EQ(apart, (Encoding{first_zero, unsettled, unsettled}));
}

TEST(KktSystems, OfManyProducersAreSparseAndGiveTrueStrategies) {
  const Game game = energy_game(generate_market({Preset::paper, 2, 40, {}}, 1)).game;
  for (const Player& player : game.players) {
    const KktSystem system = kkt_system(player, /*pool=*/false);
    EXPECT_LT(system.problem.relaxation.entries.size(), 40U * 20);
    Search search = start_search(system.problem);
    minimize(system.problem, player.cost, Aim::any_point, 1'000'000, {}, search);
    ASSERT_EQ(search.solutions.size(), 1U);
    EXPECT_TRUE(is_strategy(player, std::span(search.solutions[0].point).first(system.primal), 1e-9));
  }
}

TEST(Minimize, FindsTheSameCostInFewerNodesByProbing) {
  std::int64_t probing_nodes = 0;
  std::int64_t plain_nodes = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Game game = seed % 2 == 0 ? energy_game(generate_market({Preset::paper, 2, 13, {}}, seed)).game
                                    : random_game({1, 13, 2}, seed);
    const KktSystem system = kkt_system(game.players[0], /*pool=*/false);
    Random random(seed);
    std::vector<double> cost(system.primal);
    for (double& value : cost) value = random.between(-5, 5);
    Search probing = start_search(system.problem);
    Search plain = probing;
    minimize(system.problem, cost, Aim::best_response, 1'000'000, {}, probing);
    minimize(system.problem, cost, Aim::best_response, 1'000'000, {nullptr, /*careful=*/true}, plain);
    ASSERT_TRUE(probing.finished() && plain.finished());
    EXPECT_TRUE(probing.cutoff == plain.cutoff ||
                std::abs(probing.cutoff - plain.cutoff) <= 1e-9 * (1 + std::abs(plain.cutoff)))
        << seed;
    probing_nodes += probing.nodes;
    plain_nodes += plain.nodes;
  }
  EXPECT_LT(probing_nodes, plain_nodes);
}

}  // namespace
}  // namespace nasp
