#include "core/check/checker.hpp"

#include <gtest/gtest.h>

#include "core/check/convexity.hpp"
#include "core/check/ledger.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {
namespace {

/// Minimizes -x - y with x + y <= 6, where x or y is 0 and neither is above 4.
class CheckerOfOnePair : public testing::Test {
 protected:
  CheckerOfOnePair() {
    problem.lpcc.relaxation.columns = {{0, 4}, {0, 4}};
    problem.lpcc.relaxation.add_row(std::vector<Term>{{0, 1}, {1, 1}}, at_most(6));
    problem.lpcc.pairs = {{Slack::of_column(0), Slack::of_column(1)}};
  }

  /// What is proved if the root has these children, and those of `visited` are closed by their bounds alone.
  double proved(const std::vector<Node>& children, const std::vector<Node>& visited) {
    Ledger ledger;
    check::Checker checker(problem, cost, ledger);
    checker.open(start_search(problem.lpcc).open.front());
    checker.bound({{}, std::vector{-1.0}});
    checker.branch_on_pair(0, children);
    for (const Node& node : visited) {
      checker.open(node);
      checker.bound({});
    }
    checker.close();
    return check::proved_least(ledger, problem, cost);
  }

  Searched problem;
  std::vector<double> cost{-1, -1};
  Node left{{first_zero}, -6};
  Node right{{second_zero}, -6};
};

TEST_F(CheckerOfOnePair, ProvesTheOptimumFromAWholeTree) {
  EXPECT_NEAR(proved({left, right}, {right, left}), -4, 1e-9);
}

TEST_F(CheckerOfOnePair, KeepsTheBoundOfANodeThatItsChildrenDoNotCover) {
  EXPECT_NEAR(proved({left, left}, {left, left}), -6, 1e-9);
  right.bound = -3;
  EXPECT_NEAR(proved({left, right}, {left, right}), -6, 1e-9);
}

TEST_F(CheckerOfOnePair, ProvesNothingIfANodeIsLostOrChanged) {
  EXPECT_EQ(proved({left, right}, {left}), -infinity);
  EXPECT_EQ(proved({left, right}, {left, left}), -infinity);
  EXPECT_EQ(proved({left, right}, {left, {right.encoding, -3}}), -infinity);
}

TEST_F(CheckerOfOnePair, TakesNoLedgerForThatOfAnotherCost) {
  Ledger ledger;
  check::Checker checker(problem, cost, ledger);
  checker.open(start_search(problem.lpcc).open.front());
  checker.bound({});
  checker.refute(std::vector{-1.0});
  checker.close();
  EXPECT_NEAR(check::proved_least(ledger, problem, cost), -8, 1e-9);
  EXPECT_EQ(check::proved_least(ledger, problem, std::vector{-1.0, -2.0}), -infinity);
}

TEST(Checker, ProvesNothingByHugeMultipliersThatCancel) {
  Searched problem;
  problem.lpcc.relaxation.columns = {{0, 16}, {0, 16}};
  for (int copy = 0; copy < 2; ++copy)
    problem.lpcc.relaxation.add_row(std::vector<Term>{{0, 1}, {1, -1}}, exactly(0));
  const std::vector cost{-1.0};
  for (const double size : {1e6, 1e9, 1e12, 1e15, 1e18, infinity, std::nan("")}) {
    Ledger ledger;
    check::Checker checker(problem, cost, ledger);
    checker.open(start_search(problem.lpcc).open.front());
    checker.bound({std::vector{16.0, 16.0}, std::vector{size, -size}});
    checker.refute(std::vector{size, 0.0});
    checker.close();
    EXPECT_LE(check::proved_least(ledger, problem, cost), -16 + 1e-5) << size;
  }
}

TEST(Convexity, AdmitsASingularFormButNoSaddle) {
  const check::Meanings plain{{{0, 1}}, {{1, 1}}};
  EXPECT_TRUE(check::is_convex(std::vector<Product>{{0, 0, 1}, {0, 1, -2}, {1, 1, 1}}, plain));
  EXPECT_FALSE(check::is_convex(std::vector<Product>{{0, 0, 1}, {0, 1, -2.0001}, {1, 1, 1}}, plain));
  // x * y is convex along x = y, and concave along x = -y.
  for (const double sign : {1.0, -1.0}) {
    Polyhedron lp{{unrestricted, unrestricted}, {}, {}, {}};
    lp.add_row(std::vector<Term>{{0, 1}, {1, -sign}}, exactly(0));
    const check::Meanings moves = check::free_moves(lp, check::ranges_of(lp), std::vector{1.0, sign});
    EXPECT_EQ(check::is_convex(std::vector<Product>{{0, 1, 1}}, moves), sign > 0);
  }
}

}  // namespace
}  // namespace nasp
