#include "core/restricted/lemke.hpp"

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/restricted/tracing.hpp"

namespace nasp {
namespace {

// Entries of 1 and 2 make ties in nearly every ratio test.
TEST(Lemke, SolvesDegenerateProblemsWithPositiveMatrices) {
  Random random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const int size = random.between(2, 12);
    DenseLcp lcp(size);
    for (double& entry : lcp.matrix) entry = random.between(1, 2);
    for (double& entry : lcp.offset) entry = random.between(-2, 0);
    const auto z = lemke(lcp, std::vector<double>(size, 1));
    ASSERT_TRUE(z.has_value()) << trial;
    for (int row = 0; row < size; ++row) {
      const double w = lcp.offset[row] + dot(std::span(&lcp.at(row, 0), size), *z).value;
      EXPECT_NEAR(std::min(w, (*z)[row]), 0, 1e-9);
    }
  }
}

TEST(Lemke, GivesNothingOnARay) {
  DenseLcp lcp(1);
  lcp.at(0, 0) = -1;
  lcp.offset[0] = -1;
  EXPECT_FALSE(lemke(lcp, std::vector{1.0}).has_value());
}

/// The players' points are interleaved, and `entry` draws each cost.
Polymatrix polymatrix(int players, int points, const std::function<double()>& entry) {
  Polymatrix game{players, {}, {}, {}};
  for (int b = 0; b < players * points; ++b) {
    game.owners.push_back(b % players);
    game.alone.push_back(entry());
    for (int a = 0; a < players * points; ++a)
      game.effects.push_back(a % players == b % players ? 0 : entry());
  }
  return game;
}

std::vector<double> generic_cover(const Polymatrix& game, Random& random) {
  std::vector<double> cover(game.size());
  for (double& entry : cover) entry = random.unit();
  return cover;
}

void expect_equilibrium(const Polymatrix& game, const std::vector<double>& weights, double tolerance) {
  std::vector<double> totals(game.players);
  std::vector<double> paid(game.players);
  std::vector<double> least(game.players, infinity);
  for (int a = 0; a < game.size(); ++a) {
    double cost = game.alone[a];
    for (int b = 0; b < game.size(); ++b) cost += game.effects[b * game.size() + a] * weights[b];
    const int i = game.owners[a];
    EXPECT_GE(weights[a], -tolerance);
    totals[i] += weights[a];
    paid[i] += weights[a] * cost;
    least[i] = std::min(least[i], cost);
  }
  for (int i = 0; i < game.players; ++i) {
    EXPECT_NEAR(totals[i], 1, tolerance);
    EXPECT_NEAR(paid[i], least[i], tolerance);
  }
}

TEST(Tracing, OnePathSolvesADegenerateGame) {
  Random random(2);
  for (int trial = 0; trial < 500; ++trial) {
    const int players = random.between(1, 6);
    const Polymatrix game = polymatrix(players, random.between(1, 6), [&] { return random.between(0, 1); });
    const auto end = trace(game, generic_cover(game, random), 5000);
    ASSERT_TRUE(end && end->arrived) << trial;
    expect_equilibrium(game, end->weights, 1e-12);
  }
}

TEST(Tracing, FindsTheLargeSupportsOfHideAndSeek) {
  constexpr int places = 50;
  Polymatrix game = polymatrix(2, places, [] { return 0; });
  for (int hider = 0; hider < game.size(); hider += 2) {
    game.effects[(hider + 1) * game.size() + hider] = 1;
    game.effects[hider * game.size() + hider + 1] = -1;
  }
  Random random(3);
  const auto end = trace(game, generic_cover(game, random), 5000);
  ASSERT_TRUE(end && end->arrived);
  for (const double weight : end->weights) EXPECT_NEAR(weight, 1.0 / places, 1e-14);
}

TEST(Tracing, RestartsSolveAGameWhoseFirstPathIsLong) {
  Random random(4);
  const Polymatrix game = polymatrix(50, 5, [&] { return random.unit(); });
  const std::vector<double> prior = generic_cover(game, random);
  const auto end = trace(game, prior, 10000);
  ASSERT_TRUE(end && !end->arrived);
  const auto weights = trace_with_restarts(game, prior, 0);
  ASSERT_TRUE(weights.has_value());
  expect_equilibrium(game, *weights, 1e-12);
  EXPECT_EQ(weights, trace_with_restarts(game, prior, 0));
}

TEST(Tracing, RestartsSolveGamesWithNearTies) {
  Random random(5);
  for (int trial = 0; trial < 1000; ++trial) {
    const double gap = std::pow(10.0, -5 - trial % 9);
    const int spread = trial % 2;
    const Polymatrix game = polymatrix(4, 4, [&] {
      const int whole = random.between(1 - spread, 1);
      return whole - gap * random.between(0, 3);
    });
    const auto weights = trace_with_restarts(game, game.alone, trial);
    ASSERT_TRUE(weights.has_value()) << trial;
    expect_equilibrium(game, *weights, 2e-10);
  }
}

TEST(Tracing, GivesNothingIfAPlayerHasNoPoint) {
  EXPECT_FALSE(trace_with_restarts({2, {0}, {1}, {0}}, {1}, 0).has_value());
}

TEST(Tracing, NoticesTheTimeLimit) {
  const Stop stop(0);
  const Stop::Scope scope(stop);
  EXPECT_THROW(trace_with_restarts({1, {0}, {1}, {0}}, {1}, 0), Stopped);
}

TEST(Polymatrix, ChecksWeightsAndClearsTheirNoise) {
  const Polymatrix game{1, {0, 0}, {0, 1}, {0, 0, 0, 0}};
  EXPECT_EQ(game.checked(std::vector{1.0, 1e-15}), std::vector({1.0, 0.0}));
  EXPECT_FALSE(game.checked(std::vector{0.5, 0.5}).has_value());
  EXPECT_FALSE(game.checked(std::vector{0.5, 0.0}).has_value());
}

}  // namespace
}  // namespace nasp
