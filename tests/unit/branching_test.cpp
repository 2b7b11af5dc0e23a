#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/certify/strategies.hpp"
#include "core/energy/generator.hpp"
#include "core/model/families.hpp"
#include "core/prepare/kkt.hpp"
#include "core/prepare/presolve.hpp"
#include "core/rules/planes.hpp"
#include "searches.hpp"

namespace nasp {
namespace {

TEST(KktSystems, OfManyProducersAreSparseAndGiveTrueStrategies) {
  const Game game = energy_game(generate_market({Preset::paper, 2, 40, {}}, 1)).game;
  for (const Player& player : game.players) {
    const KktSystem system = kkt_system(player, /*pool=*/false);
    EXPECT_LT(system.problem.relaxation.entries.size(), 40U * 20);
    const Search search = searched(system.problem, player.cost, Aim::any_point);
    ASSERT_EQ(search.solutions.size(), 1U);
    EXPECT_TRUE(is_strategy(player, std::span(search.solutions[0].point).first(system.primal), 1e-9));
  }
}

bool agree(const Search& a, const Search& b) {
  return a.cutoff == b.cutoff || std::abs(a.cutoff - b.cutoff) <= 1e-9 * (1 + std::abs(b.cutoff));
}

Player regulator(int producers, std::uint64_t seed) {
  EnergyMarket market =
      generate_market({seed % 4 == 0 ? Preset::fleet : Preset::paper, 2, producers, {}}, seed);
  market.countries[0].scheme = static_cast<TaxScheme>(seed % 3);
  return energy_game(market).game.players[0];
}

TEST(Kinks, LeaveTheLeastCostAsItIsAndSaveNodes) {
  std::int64_t kinked_nodes = 0;
  std::int64_t plain_nodes = 0;
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    const Player player = seed % 5 == 0 ? random_game({1, 10, 2}, seed).players[0] : regulator(9, seed);
    const KktSystem system = kkt_system(player, /*pool=*/false);
    Random random(seed);
    std::vector<double> cost = player.cost;
    for (double& value : cost) value = seed % 7 < 3 ? value : random.between(-5, 5);
    const Search kinked = searched(system.problem, cost, Aim::best_response);
    const Search plain = searched(system.problem, cost, Aim::least_cost);
    EXPECT_TRUE(agree(kinked, plain)) << seed;
    kinked_nodes += kinked.nodes;
    plain_nodes += plain.nodes;
  }
  EXPECT_LT(kinked_nodes, plain_nodes);
}

TEST(Kinks, AreAllPairsOfARegulatorUnderEachTaxScheme) {
  for (const std::uint64_t seed : {1, 2, 3, 4, 8, 12}) {
    const Player player = regulator(60, seed);
    const Lpcc problem = kkt_system(player, /*pool=*/false).problem;
    const std::vector<Plane> planes = find_planes(problem, player.cost);
    ASSERT_EQ(planes.size(), 1U) << seed;
    EXPECT_EQ(planes[0].kinks.size(), problem.pairs.size()) << seed;
    EXPECT_LT(searched(problem, player.cost, Aim::best_response).nodes, 60 * 60) << seed;
  }
}

TEST(Cell, KeepsTheSideOfEachCutAndNamesItsEdges) {
  Cell cell({0, 4}, nonnegative);
  const Line height{0, 1, {1, 1}};
  EXPECT_EQ(cell.range(height), at_least(1));
  EXPECT_TRUE(cell.cut({-1, -1, {6, 6}}, 7));
  EXPECT_EQ(cell.range(height), (Interval{1, 7}));
  EXPECT_TRUE(cell.cut({-1, -1, {3, 3}}, 8));
  EXPECT_EQ(cell.range({1, -1, {1, 1}}), (Interval{-2, 4}));
  // One line only touches a corner, and the other would leave no area.
  EXPECT_FALSE(cell.cut({-0.1, 0, {0.3, 0.3}}, 9));
  EXPECT_FALSE(cell.cut({1, 1, {-3, 3}}, 10));
  EXPECT_EQ(cell.labels(), std::vector{8});
}

TEST(Cell, DoesNotTakeNearbyLinesForOneAtItsFarCorners) {
  Cell cell({-1e14, 1e14}, {-1e14, 1e14});
  EXPECT_TRUE(cell.cut({1, -1, {-10, 10}}, 1));
  EXPECT_LE(cell.range({1, -1, {-11, 11}}).lower, -1);
}

/// A leader and a linear follower, some of whose bounds and rows the others imply.
Player linear_bilevel(Random& random) {
  Player player;
  Follower follower;
  for (int v = 0; v < 6; ++v) {
    player.variables.push_back(
        {"v" + std::to_string(v), {0, 1.0 * random.between(1, 6)}, v < 2 ? Variable::of_leader : 0});
    player.cost.push_back(random.between(-5, 5));
    if (v >= 2) follower.variables.push_back(v);
  }
  for (const int v : follower.variables) follower.linear.push_back({v, 1.0 * random.between(-4, 4)});
  for (int rows = random.between(6, 10); rows > 0; --rows) {
    Constraint& constraint = follower.constraints.emplace_back();
    constraint.constant = random.between(0, 12);
    for (int v = 0; v < 6; ++v) {
      if (const double factor = random.between(-3, 2); factor != 0 && random.below(3) > 0)
        constraint.terms.push_back({v, factor});
    }
  }
  player.followers.push_back(follower);
  return player;
}

TEST(Presolve, KeepsTheLeastCostAndTheStrategies) {
  Random random(1);
  int dropped = 0;
  int with_duality = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Player player = linear_bilevel(random);
    const KktSystem system = kkt_system(player, /*pool=*/false);
    const Lpcc problem = presolved(player, system, /*duality=*/true).lpcc;
    dropped += problem.relaxation.columns != system.problem.relaxation.columns ? 1 : 0;
    with_duality += problem.relaxation.rows.size() > system.problem.relaxation.rows.size() ? 1 : 0;
    const Search search = searched(problem, player.cost, Aim::best_response);
    ASSERT_TRUE(agree(search, searched(system.problem, player.cost, Aim::least_cost))) << trial;
    for (const Solution& solution : search.solutions)
      EXPECT_TRUE(is_strategy(player, std::span(solution.point).first(system.primal), 1e-9)) << trial;
  }
  EXPECT_GT(dropped, 100);
  EXPECT_GT(with_duality, 100);
}

}  // namespace
}  // namespace nasp
