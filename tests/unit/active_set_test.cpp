#include "core/lp/active_set.hpp"

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/check/checker.hpp"
#include "core/check/convexity.hpp"
#include "core/check/ledger.hpp"
#include "core/lp/curvature.hpp"
#include "core/prepare/shared_sums.hpp"
#include "core/tree/tree.hpp"

namespace nasp {
namespace {

/// Rows of three terms, and two that hold every column.
Polyhedron arrow_matrix(int rows, int columns, Random& random) {
  Polyhedron lp{std::vector<Interval>(columns), {}, {}, {}};
  for (int r = 0; r < rows; ++r) {
    std::vector<Term> terms;
    terms.reserve(columns);
    for (int k = 0; k < (r < 2 ? columns : 3); ++k)
      terms.push_back({r < 2 ? k : random.between(0, columns - 1),
                       random.between(1, 8) * random.pick(std::array{-0.25, 0.25})});
    combine(terms);
    lp.add_row(terms, unrestricted);
  }
  return lp;
}

/// A range around a value, and a multiplier that it allows.
Interval range_with(double value, double& multiplier, Random& random) {
  const int kind = random.between(0, 3);
  multiplier = kind == 0 ? 0 : random.between(kind == 1 ? -2 : 0, 2) * (kind == 3 ? -1 : 1);
  return std::array{Interval{value - 3, value + 2}, exactly(value), at_least(value), at_most(value)}.at(kind);
}

TEST(ActiveSet, FindsOnePlantedOptimumAfterAnother) {
  Random random(1);
  for (const int columns : {4, 12, 40, 300}) {
    const Polyhedron lp = arrow_matrix(columns / 2, columns, random);
    std::vector<Product> products;
    for (int j = 0; j + 1 < columns; j += 3)
      products.insert(products.end(), {{j, j, 1}, {j, j + 1, -2}, {j + 1, j + 1, 1.0 + j % 2}});
    const Hessian hessian(products, 1, columns);
    ActiveSet solver(lp, Precision::normal);
    const ActiveSet::Start first = solver.start();
    for (int round = 0; round < 20; ++round) {
      std::vector<double> point(columns);
      std::vector<double> cost(columns);
      Bounds bounds;
      for (int j = 0; j < columns; ++j)
        bounds.columns.push_back(range_with(point[j] = random.between(-5, 5), cost[j], random));
      for (int r = 0; r < length(lp.rows); ++r) {
        double dual = 0;
        bounds.rows.push_back(range_with(dot(lp.row(r), point).value, dual, random));
        for (const auto& [j, entry] : lp.row(r)) cost[j] += dual * entry;
      }
      const std::vector<Sum> bend = hessian.times(point);
      for (int j = 0; j < columns; ++j) cost[j] -= bend[j].value;
      const auto value = [&](std::span<const double> x) {
        return dot(cost, x).value + evaluate(products, x).value;
      };
      if (round % 7 == 6) solver.go_to(first);
      Answer answer;
      ASSERT_EQ(solver.solve(bounds, cost, hessian, answer), LpStatus::optimal);
      EXPECT_NEAR(value(answer.values), value(point), 1e-8);
    }
  }
}

TEST(ActiveSet, ShowsAContradictionAndARay) {
  Polyhedron lp{{nonnegative, nonnegative, nonnegative}, {}, {}, {}};
  lp.add_row(std::vector<Term>{{0, 1}, {1, -1}, {2, 1}}, exactly(1));
  const Hessian hessian(std::vector<Product>{{2, 2, 1}}, 1, 3);
  const std::vector<double> cost{-1, 0, -4};
  ActiveSet solver(lp, Precision::normal);
  Answer answer;
  ASSERT_EQ(solver.solve({lp.columns, lp.rows}, cost, hessian, answer), LpStatus::unbounded);
  EXPECT_NEAR(answer.ray[0], 1, 1e-14);
  EXPECT_NEAR(answer.ray[1], 1, 1e-14);
  EXPECT_EQ(answer.ray[2], 0);
  EXPECT_EQ(solver.solve({{at_least(3), {0, 1}, nonnegative}, lp.rows}, cost, hessian, answer),
            LpStatus::infeasible);
}

TEST(ActiveSet, TakesAProgramOfOverAHundredMillionCells) {
  constexpr int size = 11'000;
  Polyhedron lp{std::vector<Interval>(size, {0, 1}), {}, {}, {}};
  for (int j = 0; j + 1 < size; ++j) lp.add_row(std::vector<Term>{{j, 1}, {j + 1, 1}}, at_most(1));
  std::vector<double> cost(size, 1);
  cost[0] = cost[1] = -4;
  Answer answer;
  const Hessian hessian(std::vector<Product>{{0, 0, 1}, {1, 1, 1}}, 1, size);
  ASSERT_EQ(ActiveSet(lp, Precision::normal).solve({lp.columns, lp.rows}, cost, hessian, answer),
            LpStatus::optimal);
  EXPECT_NEAR(answer.values[0], 0.5, 1e-12);
}

TEST(ActiveSet, SpansTheMovesThatKeepWhatIsFixed) {
  Random random(2);
  Polyhedron lp = arrow_matrix(30, 80, random);
  std::fill_n(lp.rows.begin(), 20, exactly(0));
  lp.columns[5] = exactly(1);
  const auto directions = ActiveSet(lp, Precision::normal).free_directions({lp.columns, lp.rows});
  EXPECT_EQ(directions.size(), 80U - 20 - 1);
  for (const std::vector<double>& move : directions) {
    EXPECT_EQ(move[5], 0);
    for (int r = 0; r < 30; ++r) EXPECT_NEAR(dot(lp.row(r), move).value, r < 20 ? 0 : move[80 + r], 1e-12);
  }
}

TEST(SquaredSums, LeaveFewProductsOfTheSameValue) {
  constexpr int size = 30;
  std::vector<Product> products{{0, 7, 5}};
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j)
      products.push_back({i, j, (1 + i % 3) * (1 + j % 3) * (i == j ? 1 : 2) + (i == j ? 0.5 * i : 0)});
  }
  Polyhedron lp{std::vector<Interval>(size), {}, {}, {}};
  const std::vector<Product> few = with_squared_sums(products, lp);
  ASSERT_EQ(lp.rows.size(), 1U);
  EXPECT_LE(length(few), size + 2);
  std::vector<double> x(size + 1);
  for (int j = 0; j < size; ++j) x[j] = j % 7 - 2;
  EXPECT_FALSE(check::has_sums(lp, x));
  x[size] = dot(lp.row(0), x).value;
  EXPECT_TRUE(check::has_sums(lp, x));
  EXPECT_NEAR(evaluate(few, x).value, evaluate(products, x).value, 1e-8);
}

TEST(ConvexDiagonal, IsNearlyTheLeastThatMakesASaddleConvex) {
  const std::vector<double> added = convex_diagonal({{0, 4, 0}, {4, 0, 0}, {0, 0, 6}});
  EXPECT_GE(added[0] * added[1], 4);
  EXPECT_GT(added[2], 0);
  EXPECT_LT(added[0] + added[1] + added[2], 4.1);
}

/// What is proved of the least -x - y, where x and y have the multipliers t and t + shift, if one child holds
/// both at 0 and the other holds the multiplier of x.
double proved_with_tie(double shift) {
  Searched problem;
  Polyhedron& lp = problem.lpcc.relaxation;
  lp.columns = {{0, 1}, {0, 1}, nonnegative, nonnegative, {0, 5}};
  lp.add_row(std::vector<Term>{{2, 1}, {4, -1}}, exactly(0));
  lp.add_row(std::vector<Term>{{3, 1}, {4, -1}}, exactly(shift));
  problem.lpcc.pairs = {{Slack::of_column(0), Slack::of_column(2)},
                        {Slack::of_column(1), Slack::of_column(3)}};
  const std::vector<double> cost{-1, -1};
  Ledger ledger;
  check::Checker checker(problem, cost, ledger);
  checker.open(start_search(problem.lpcc).open.front());
  const std::vector<Node> children{{{first_zero, first_zero}}, {{second_zero, unsettled}}};
  checker.branch_on_ties(0, std::vector<check::Tie>{{1, {{{0, -1}, {1, 1}}}}}, children);
  for (const Node& child : children) {
    checker.open(child);
    checker.bound({});
  }
  checker.close();
  return check::proved_least(ledger, problem, cost);
}

TEST(CheckerOfTies, AdmitsOnlyAPairWhoseMultiplierIsNoSmaller) {
  EXPECT_NEAR(proved_with_tie(0), -2, 1e-9);
  EXPECT_EQ(proved_with_tie(-1), -infinity);
}

}  // namespace
}  // namespace nasp
