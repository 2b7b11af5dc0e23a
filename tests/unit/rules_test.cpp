#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/base/error.hpp"
#include "core/model/builder.hpp"
#include "core/prepare/convexify.hpp"
#include "core/rules/descent.hpp"
#include "core/rules/faces.hpp"
#include "core/rules/integers.hpp"
#include "core/rules/kinks.hpp"
#include "core/rules/nogoods.hpp"
#include "core/rules/polyhedra.hpp"
#include "core/rules/rivals.hpp"
#include "core/rules/solutions.hpp"
#include "core/rules/squares.hpp"
#include "core/rules/switches.hpp"
#include "searches.hpp"

namespace nasp {
namespace {

/// A search at the root of a problem, whose answer a test may write itself.
struct AtRoot {
  explicit AtRoot(const Lpcc& problem, std::vector<double> values = {}) : visit(search, goal) {
    answer.values = std::move(values);
    visit.node = start_search(problem).open.front();
    visit.answer = &answer;
  }

  Search search;
  Goal goal;
  Answer answer;
  Visit visit;
};

/// Pair k is of the columns 2k and 2k + 1.
Lpcc plain_pairs(int count) {
  Lpcc problem;
  for (int k = 0; k < count; ++k) {
    const Slack first = Slack::of_column(problem.relaxation.add_column({0, 4}));
    problem.pairs.push_back({first, Slack::of_column(problem.relaxation.add_column(nonnegative))});
  }
  return problem;
}

Lpcc binaries(int count) {
  Lpcc problem;
  for (int k = 0; k < count; ++k) {
    const Slack low = Slack::of_column(problem.relaxation.add_column({0, 1}));
    problem.pairs.push_back({low, low.upper()});
  }
  return problem;
}

TEST(Pairs, BranchOnTheLargestProductWithTheUsualSideFirst) {
  const Lpcc problem = plain_pairs(3);
  Pairs pairs(problem, second_zero);
  AtRoot met(problem, {0, 5, 3, 0, 0, 0});
  EXPECT_EQ(pairs.enforce(met.visit), Verdict::pass);
  AtRoot broken(problem, {1, 5, 3, 2, 0, 9});
  EXPECT_EQ(pairs.enforce(broken.visit), Verdict::done);
  ASSERT_EQ(broken.search.open.size(), 2U);
  EXPECT_EQ(broken.search.open[0].encoding, (Encoding{unsettled, first_zero, unsettled}));
  EXPECT_EQ(broken.search.open[1].encoding, (Encoding{unsettled, second_zero, unsettled}));
}

TEST(Integers, BranchAroundTheLargestFractionWithTheNearerSideFirst) {
  Lpcc problem{{{nonnegative, nonnegative}, {}, {}, {}}, {}};
  problem.integers = {{0, 2, 0, 0, {}, "first"}, {1, 2, 0, 0, {}, "second"}};
  Integers integers(problem);
  AtRoot whole(problem, {4, 6});
  EXPECT_EQ(integers.enforce(whole.visit), Verdict::pass);
  AtRoot broken(problem, {4.2, 7.4});
  EXPECT_EQ(integers.enforce(broken.visit), Verdict::done);
  ASSERT_EQ(broken.search.open.size(), 2U);
  EXPECT_EQ(broken.search.open[0].limits.at(0).range, at_most(6));
  EXPECT_EQ(broken.search.open[1].limits.at(0).range, at_least(8));
  EXPECT_EQ(broken.search.open[1].limits.at(0).column, 1);
}

TEST(Integers, RefuseASearchThatRunsOffAlongEndlessOnes) {
  Lpcc problem{{{nonnegative, nonnegative}, {}, {}, {}}, {}};
  problem.relaxation.add_row(std::vector<Term>{{0, 2}, {1, -2}}, exactly(1));
  problem.integers = {{0, 1, 0, 0, {}, "first"}, {1, 1, 0, 0, {}, "second"}};
  EXPECT_THROW(searched(problem, {0, 0}, Aim::best_response), InputError);
}

TEST(Nogoods, KeepOnlyTheSidesThatAProofLeansOn) {
  Lpcc problem = plain_pairs(3);
  problem.pairs[2].first.to_upper = true;
  Nogoods nogoods(problem);
  AtRoot at(problem);
  at.search.open.emplace_back();
  // Column 0 would stay at 0 by itself, column 3 would rise, and column 4 fall.
  at.answer.slopes.columns = {1, 0, 0, -1, 1, 0};
  Encoding& encoding = at.visit.node.encoding = {first_zero, second_zero, first_zero};
  nogoods.learn(at.visit);
  encoding = {second_zero, second_zero, first_zero};
  EXPECT_EQ(nogoods.propagate(at.visit), Verdict::done);
  encoding = {unsettled, second_zero, unsettled};
  EXPECT_EQ(nogoods.propagate(at.visit), Verdict::pass);
  EXPECT_EQ(encoding, (Encoding{unsettled, second_zero, second_zero}));
  encoding = {first_zero, unsettled, unsettled};
  EXPECT_EQ(nogoods.propagate(at.visit), Verdict::pass);
  EXPECT_EQ(encoding, (Encoding{first_zero, unsettled, unsettled}));
}

TEST(Kinks, SettleThoseThatMissTheCellAndBoundTheOthers) {
  // Follower k makes price - k, if that is positive.
  GameBuilder builder;
  const Agent leader = builder.add_leader("leader");
  const Expression price = builder.add_variable(leader, "price", {0, 10});
  for (int k = 0; k < 8; ++k) {
    const Agent follower = builder.add_follower(leader, std::to_string(k));
    const Expression output = builder.add_variable(follower, std::to_string(k), nonnegative);
    builder.minimize(follower, (0.5 * output + k - price) * output);
  }
  const Lpcc problem = kkt_system(std::move(builder).build().players[0], /*pool=*/false).problem;
  Kinks kinks(problem, find_planes(problem), nullptr);
  AtRoot at(problem);
  at.visit.node.encoding[2] = second_zero;
  at.visit.node.encoding[5] = first_zero;
  EXPECT_EQ(kinks.propagate(at.visit), Verdict::pass);
  EXPECT_THAT(at.visit.node.encoding, testing::ElementsAre(second_zero, second_zero, second_zero, unsettled,
                                                           unsettled, first_zero, first_zero, first_zero));
  EXPECT_THAT(at.visit.reasons, testing::UnorderedElementsAre(2, 5));
  EXPECT_NEAR(at.visit.implied[problem.pairs[3].first.index].upper, 2, 1e-5);
}

TEST(Solutions, LowerTheCutoffAndNameTheirPolyhedron) {
  const Lpcc problem = plain_pairs(2);
  AtRoot at(problem, {0, 5, 3, 0});
  at.visit.node.bound = 7;
  EXPECT_EQ(Solutions(problem).enforce(at.visit), Verdict::done);
  EXPECT_EQ(at.search.cutoff, 7);
  EXPECT_EQ(at.search.solutions.at(0).encoding, (Encoding{first_zero, second_zero}));
}

TEST(Polyhedra, AreThoseThatTieWithTheCutoff) {
  const Lpcc problem = binaries(2);
  Search search = start_search(problem, /*cutoff=*/1);
  advance(problem, {1, 2}, {Aim::all_polyhedra}, search);
  ASSERT_EQ(search.leaves.size(), 2U);
  EXPECT_EQ(search.leaves[0].encoding, (Encoding{first_zero, first_zero}));
  EXPECT_EQ(search.leaves[1].encoding, (Encoding{second_zero, first_zero}));
}

/// One player with a binary variable, who pays -3 for turning it on.
Rival eager_rival() { return {0, {binaries(1), {}}, {-3}, {}, {{0, -3}}, {0}, {}}; }

TEST(Switches, SettleOneThatAPlayerWouldTurn) {
  const Lpcc problem = binaries(1);
  const std::vector rivals{eager_rival()};
  const Pairs pairs(problem, unsettled);
  Switches switches(problem, rivals, pairs);
  AtRoot at(problem);
  EXPECT_EQ(switches.propagate(at.visit), Verdict::pass);
  EXPECT_EQ(at.visit.node.encoding, Encoding{second_zero});
  at.visit.node.encoding = {first_zero};
  EXPECT_EQ(switches.propagate(at.visit), Verdict::done);
}

TEST(Rivals, CutOffAPointAtWhichOneOfThemGains) {
  const Lpcc problem = binaries(1);
  const std::vector rivals{eager_rival()};
  const std::vector<double> cost{1};
  NodeSolver solver(problem, cost, {});
  Rivals rule(rivals, solver, [](const Searched& own, std::span<const double> at, Search& search) {
    advance(own.lpcc, {at.begin(), at.end()}, {}, search);
  });
  AtRoot at(problem);
  solver.solve(at.visit);
  EXPECT_EQ(rule.enforce(at.visit), Verdict::again);
  solver.solve(at.visit);
  EXPECT_EQ(at.visit.answer->values, std::vector{1.0});
  EXPECT_EQ(rule.enforce(at.visit), Verdict::pass);
}

/// slope * x - x^2 over a range, with the relaxation solved at its root.
struct Hill {
  Hill(Interval range, double slope, double cutoff = infinity)
      : problem(problem_of(range)), cost{slope, 1}, relaxation(problem, cost, false, {}), at(problem.lpcc) {
    at.search.cutoff = cutoff;
    relaxation.solve(at.visit);
  }

  static Searched problem_of(Interval range) {
    Player player;
    player.variables = {{"x", range}, {"", unrestricted}};
    player.lifted = {{0, 0, -1}};
    const KktSystem system = kkt_system(player, /*pool=*/false);
    Searched made{system.problem, {}};
    made.quadratic = convexify(player, system, made.lpcc.relaxation);
    return made;
  }

  Searched problem;
  std::vector<double> cost;
  ConvexRelaxation relaxation;
  AtRoot at;
};

TEST(Descent, EndsANodeWhoseChordIsExactAtItsPoint) {
  Hill hill({-1, 3}, 1);
  EXPECT_NEAR(hill.at.visit.node.bound, -6, 1e-9);
  EXPECT_EQ(Squares(hill.relaxation).enforce(hill.at.visit), Verdict::pass);
  EXPECT_EQ(Descent(hill.relaxation).enforce(hill.at.visit), Verdict::done);
  EXPECT_EQ(hill.at.search.cutoff, -6);
  EXPECT_TRUE(hill.at.search.finished());
}

TEST(Squares, CloseANodeByTangentsOrElseSplitItsRange) {
  for (const auto& [cutoff, children] : {std::pair(-4.1, 0U), {-3.9, 2U}}) {
    // The cost is -4 at both ends, so the chord falls short at any point between them.
    Hill hill({-2, 2}, 0, cutoff);
    hill.relaxation.found.answer.values = {0.5, 0, 0.5};
    hill.relaxation.shortfall = 3.75;
    EXPECT_EQ(Squares(hill.relaxation).enforce(hill.at.visit), Verdict::done);
    ASSERT_EQ(hill.at.search.open.size(), children);
    if (children > 0) EXPECT_EQ(hill.at.search.open[1].limits.back().range, at_most(0.5));
  }
}

TEST(Faces, HoldEachBoundInTheWayOfAConcaveMoveOrFindARay) {
  Hill endless(nonnegative, 1);
  EXPECT_EQ(Faces(endless.relaxation).enforce(endless.at.visit), Verdict::done);
  EXPECT_TRUE(endless.at.search.unbounded());
  Hill bounded({-1, 3}, 1);
  bounded.relaxation.concave = {1, 0, 1, 0};
  EXPECT_EQ(Faces(bounded.relaxation).enforce(bounded.at.visit), Verdict::done);
  ASSERT_EQ(bounded.at.search.open.size(), 2U);
  EXPECT_EQ(bounded.at.search.open[0].faces[0], unsettled);
  EXPECT_EQ(bounded.at.search.open[0].faces[1], face::held);
  EXPECT_EQ(bounded.at.search.open[1].faces[0], face::held);
  EXPECT_EQ(bounded.at.search.open[1].faces[1], face::slack);
}

}  // namespace
}  // namespace nasp
