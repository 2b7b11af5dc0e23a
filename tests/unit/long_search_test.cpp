#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/check/ledger.hpp"
#include "core/rules/halves.hpp"
#include "core/rules/pseudo_costs.hpp"
#include "core/rules/repair.hpp"
#include "core/rules/root_cuts.hpp"
#include "core/rules/solutions.hpp"

namespace nasp {
namespace {

/// Integers from 0 up to these bounds. Those up to 1 are pairs.
Lpcc whole_columns(const std::vector<double>& uppers) {
  Lpcc problem;
  for (const double upper : uppers) {
    const int column = problem.relaxation.add_column({0, upper});
    IntegerColumn& integer =
        problem.integers.emplace_back(IntegerColumn{column, 1, 0, length(problem.pairs), {}, {}});
    if (upper > 1) continue;
    integer.digits = {{column, 1}};
    problem.pairs.push_back({Slack::of_column(column), Slack::of_column(column).upper()});
  }
  return problem;
}

void add_dense_row(const std::vector<double>& row, Interval range, Lpcc& problem) {
  problem.relaxation.add_row(sparse(row), range);
}

/// The root of a search that the checker follows.
struct CheckedRoot {
  CheckedRoot(const Lpcc& problem, std::vector<double> costs, double cutoff = infinity)
      : searched{problem, {}},
        cost(std::move(costs)),
        checker(searched, cost, search.ledger),
        visit(search, goal, &checker),
        solver(searched.lpcc, cost, {}),
        fixing(searched.lpcc, cost, solver) {
    search.cutoff = cutoff;
    visit.node = start_search(problem).open.front();
    checker.open(visit.node);
  }

  Searched searched;
  std::vector<double> cost;
  Search search;
  Goal goal;
  check::Checker checker;
  Visit visit;
  NodeSolver solver;
  Fixing fixing;
};

TEST(Cuts, FindTheStepOfASum) {
  const std::vector<double> steps{2, 0.5, 0};
  EXPECT_EQ(check::step_of(std::vector<Term>{{0, 3}, {1, -8}}, steps), 2);
  EXPECT_EQ(check::step_of(std::vector<Term>{{0, 3}, {2, 1}}, steps), 0);
  EXPECT_EQ(check::step_of(std::vector<Term>{{0, 1}, {1, std::sqrt(2.0)}}, steps), 0);
}

TEST(Cuts, RoundARowWithAContinuousColumn) {
  // n - s <= 2.5 gives n - 2 * s <= 2.
  Lpcc problem = whole_columns({9});
  problem.relaxation.add_column(nonnegative);
  add_dense_row({1, -1}, at_most(2.5), problem);
  check::Cuts cuts(problem);
  const Constraint cut = cuts.derive({{{0, -1}}, {2}}).value_or(Constraint());
  ASSERT_EQ(cut.terms, (std::vector<Term>{{0, -0.5}, {1, 1}}));
  EXPECT_GE(cut.constant, 1);
  EXPECT_NEAR(cut.constant, 1, tol::cancellation);
  // The row has no lower bound to be measured from, and twice the row has no fraction.
  EXPECT_FALSE(cuts.derive({{{0, -1}}, {}}));
  EXPECT_FALSE(cuts.derive({{{0, -2}}, {2}}));
}

TEST(Cuts, KeepAllWholePointsWhateverTheRounding) {
  std::uint64_t drawn = 0;
  const auto draw = [&](int count) { return static_cast<int>(scramble(++drawn) % count); };
  int derived = 0;
  for (int trial = 0; trial < 300; ++trial) {
    Lpcc problem = whole_columns({1, 3, 4});
    problem.relaxation.add_column({0, 2});
    for (const double share : {0.0, 0.7})
      add_dense_row({draw(19) - 9.0, draw(9) + 1.0, draw(19) - 9.0, share}, {-4.5, draw(20) + 0.25}, problem);
    check::Rounding rounding{{{0, (draw(41) - 20) / 13.0}, {1, (draw(41) - 20) / 17.0}}, {}};
    for (int place = 0; place < 6; ++place) {
      if (draw(2) == 0) rounding.from_upper.push_back(place);
    }
    const std::optional<Constraint> cut = check::Cuts(problem).derive(rounding);
    if (!cut) continue;
    ++derived;
    for (int k = 0; k < 2 * 4 * 5 * 9; ++k) {
      const std::array counts{k % 2, k / 2 % 4, k / 8 % 5, k / 40};
      const std::vector point{1.0 * counts[0], 1.0 * counts[1], 1.0 * counts[2], counts[3] / 4.0};
      const auto holds = [&](int r) {
        const double value = dot(problem.relaxation.row(r), point).value;
        return problem.relaxation.rows[r].lower <= value && value <= problem.relaxation.rows[r].upper;
      };
      ASSERT_TRUE(!holds(0) || !holds(1) || dot(cut->terms, point).value + cut->constant >= 0) << trial;
    }
  }
  EXPECT_GT(derived, 200);
}

TEST(RootCuts, RaiseTheBoundAndAreKnownToTheChecker) {
  Lpcc problem = whole_columns({1, 1, 1});
  add_dense_row({5, 6, 7}, at_most(10), problem);
  CheckedRoot at(problem, {-5.01, -6.02, -7.0301234567});
  const std::shared_ptr<const RootCuts> root = root_cuts(problem, at.cost, {});
  EXPECT_EQ(root_cuts(problem, at.cost, {}), root);
  EXPECT_NE(root_cuts(problem, std::vector{-1.0, -1.0, -1.0}, {}), root);
  Ledger ledger;
  check::Checker checker(at.searched, at.cost, ledger);
  checker.add_cuts(root->rounds);
  checker.open(at.visit.node);
  at.visit.checker = &checker;
  NodeSolver(root->problem, at.cost, {}).solve(at.visit);
  checker.close();
  EXPECT_NEAR(check::proved_least(ledger, at.searched, at.cost), at.cost[2], tol::row);
}

TEST(Fixing, NarrowsIntegersThroughRows) {
  Lpcc problem = whole_columns({1, 1, 9});
  add_dense_row({0, 4, 2}, at_most(7), problem);
  add_dense_row({1, -1, 0}, at_most(0), problem);
  add_dense_row({3, 0, 0}, at_least(1), problem);
  CheckedRoot at(problem, {0, 0, 0});
  EXPECT_EQ(at.fixing.propagate(at.visit), Verdict::pass);
  EXPECT_EQ(at.visit.node.encoding, (Encoding{second_zero, second_zero}));
  EXPECT_EQ(at.visit.node.limits.at(0).range, at_most(1));
  EXPECT_EQ(at.search.ledger.least, infinity);
  enter_half(problem, {4, second_zero, 1}, at.visit.node);
  EXPECT_EQ(at.fixing.propagate(at.visit), Verdict::done);
}

TEST(Fixing, NarrowsIntegersByReducedCostsUpToTheNextWholeCost) {
  CheckedRoot at(whole_columns({1, 1, 9}), {12, 2, 4}, 12);
  at.solver.solve(at.visit);
  EXPECT_EQ(at.fixing.enforce(at.visit), Verdict::pass);
  EXPECT_EQ(at.visit.node.encoding, (Encoding{first_zero, unsettled}));
  EXPECT_EQ(at.visit.node.limits.at(0).range, at_most(2));
  EXPECT_NEAR(at.search.ledger.least, 12, tol::row);
}

TEST(Fixing, ClosesANodeByTheRoundingOfItsBound) {
  Lpcc problem = whole_columns({9, 9});
  add_dense_row({2, 2}, at_least(5), problem);
  CheckedRoot at(problem, {3, 3}, 9);
  at.solver.solve(at.visit);
  EXPECT_EQ(at.visit.node.bound, 7.5);
  EXPECT_EQ(at.fixing.enforce(at.visit), Verdict::done);
  at.checker.close();
  EXPECT_EQ(check::proved_least(at.search.ledger, at.searched, at.cost), 9);
}

TEST(Halves, AHalfThatIsWronglyRuledOutLowersTheProvedCost) {
  CheckedRoot at(whole_columns({1, 1}), {5, 2}, 4);
  at.solver.solve(at.visit);
  rule_out(at.searched.lpcc, {1, second_zero}, at.visit);
  EXPECT_NEAR(at.search.ledger.least, 2, tol::row);
}

TEST(PseudoCosts, BranchWhereTheBoundRisesMostAndNotOnTheLargestFraction) {
  // Two binaries are at 0.5 and 0.1. Leaving those values costs 1 and 100 a unit.
  Lpcc problem = whole_columns({1, 1});
  for (const int k : {0, 1}) {
    const int distance = problem.relaxation.add_column(nonnegative);
    for (const double sign : {1.0, -1.0})
      problem.relaxation.add_row(std::vector<Term>{{k, sign}, {distance, 1}},
                                 at_least(sign * (k == 0 ? 0.5 : 0.1)));
  }
  CheckedRoot at(problem, {0, 0, 1, 100});
  const Pairs pairs(problem, first_zero);
  at.solver.solve(at.visit);
  EXPECT_EQ(PseudoCosts(problem, at.solver, pairs, at.fixing).enforce(at.visit), Verdict::done);
  ASSERT_EQ(at.search.open.size(), 2U);
  EXPECT_EQ(at.search.open.back().encoding, (Encoding{unsettled, first_zero}));
}

TEST(Repair, TurnsARelaxedPointIntoASolution) {
  Lpcc problem{{{{0, 4}, {0, 3}}, {}, {}, {}}, {{Slack::of_column(0), Slack::of_column(1)}}};
  CheckedRoot at(problem, {-1, -1});
  Repair repair(problem, at.cost, at.solver);
  at.solver.solve(at.visit);
  EXPECT_EQ(repair.enforce(at.visit), Verdict::pass);
  at.search.nodes = 100;
  EXPECT_EQ(repair.enforce(at.visit), Verdict::again);
  ASSERT_EQ(at.search.solutions.size(), 1U);
  EXPECT_EQ(at.search.solutions.back().point, (std::vector{0.0, 3.0}));
  EXPECT_EQ(at.search.cutoff, -3);
  at.solver.solve(at.visit);
  EXPECT_EQ(at.visit.node.bound, -7);
  EXPECT_EQ(repair.enforce(at.visit), Verdict::pass);
}

TEST(UncutSolutions, AreThoseOfTheProblemWithoutCuts) {
  Lpcc problem = whole_columns({1});
  problem.relaxation.add_column({0, 5});
  Lpcc with_cut = problem;
  add_dense_row({0, 1}, at_most(5 - 1e-8), with_cut);
  CheckedRoot at(problem, {-1, -1});
  NodeSolver solver(with_cut, at.cost, {});
  at.visit.checker = nullptr;
  solver.solve(at.visit);
  EXPECT_EQ(UncutSolutions(problem, at.solver).enforce(at.visit), Verdict::done);
  EXPECT_EQ(at.search.solutions.at(0).point, (std::vector{1.0, 5.0}));
}

TEST(Checker, TakesARestartForNoProof) {
  CheckedRoot at(whole_columns({1}), {1});
  branch_on_half(at.searched.lpcc, {0, first_zero}, at.visit);
  at.checker.close();
  at.checker.restart();
  EXPECT_EQ(check::proved_least(at.search.ledger, at.searched, at.cost), -infinity);
  at.visit.node = start_search(at.searched.lpcc).open.front();
  at.checker.open(at.visit.node);
  at.solver.solve(at.visit);
  at.checker.close();
  EXPECT_EQ(check::proved_least(at.search.ledger, at.searched, at.cost), 0);
}

}  // namespace
}  // namespace nasp
