#include "core/lp/simplex.hpp"

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/lp/evidence.hpp"

namespace nasp {
namespace {

/// An LP built around the evidence for its status.
struct Planted {
  Polyhedron lp;
  std::vector<double> cost;
  double optimum = 0;
};

std::vector<double> random_vector(int size, Random& random) {
  std::vector<double> values(size);
  for (double& value : values) value = random.between(-3, 3);
  return values;
}

Planted plant(LpStatus status, Random& random) {
  const int size = random.between(2, 6);
  const std::vector<double> point = random_vector(size, random);
  std::vector<double> ray = random_vector(size, random);
  ray[0] = 1;
  Planted planted{{}, std::vector<double>(size), 0};
  for (int j = 0; j < size; ++j)
    planted.lp.add_column(ray[j] >= 0 && random.below(2) == 0 ? at_least(point[j] - 1) : unrestricted);
  std::vector<double> total(size);
  double total_bound = 0;
  for (int rows = random.between(1, 7); rows > 0; --rows) {
    std::vector<double> row = random_vector(size, random);
    if (const double slope = dot(row, ray).value; status == LpStatus::unbounded && slope < 0) row[0] -= slope;
    const double slack = random.between(0, 1);
    const double bound = dot(row, point).value - slack;
    planted.lp.add_row(sparse(row), at_least(bound));
    add_scaled(total, 1, row);
    total_bound += bound;
    if (slack == 0) add_scaled(planted.cost, random.between(0, 2), row);
  }
  planted.optimum = dot(planted.cost, point).value;
  if (status != LpStatus::optimal) planted.cost = random_vector(size, random);
  if (status == LpStatus::infeasible) planted.lp.add_row(sparse(total), at_most(total_bound - 1));
  if (status == LpStatus::unbounded) planted.cost[0] -= dot(planted.cost, ray).value + 1;
  return planted;
}

// Clp alone calls some of these unbounded LPs infeasible or optimal, and some of its rays are null or wrong.
TEST(Simplex, FindsThePlantedStatusWithFreeVariables) {
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const auto status = static_cast<LpStatus>(trial % 3);
    const Planted planted = plant(status, random);
    Simplex lp(planted.lp, planted.cost, {nullptr, /*careful=*/trial % 2 == 0});
    ASSERT_EQ(lp.solve(), status) << trial;
    if (status == LpStatus::optimal) EXPECT_NEAR(lp.objective(), planted.optimum, 1e-8);
    if (status != LpStatus::unbounded) continue;
    EXPECT_LT(dot(planted.cost, lp.ray()).value, 0);
    for (int r = 0; r < length(planted.lp.rows); ++r)
      EXPECT_GE(dot(planted.lp.row(r), lp.ray()).value, -1e-9);
  }
}

TEST(Simplex, WarmSolvesAgreeWithColdOnes) {
  Random random(2);
  for (int trial = 0; trial < 300; ++trial) {
    const Planted planted = plant(trial % 2 == 0 ? LpStatus::optimal : LpStatus::unbounded, random);
    Simplex warm(planted.lp, planted.cost, {});
    for (int change = 0; change < 6; ++change) {
      Polyhedron changed = planted.lp;
      changed.columns[random.below(changed.columns.size())] = exactly(random.between(-4, 4));
      Interval& row = changed.rows[random.below(changed.rows.size())];
      row.upper = row.lower;
      warm.set_bounds({changed.columns, changed.rows});
      Simplex cold(changed, planted.cost, {nullptr, /*careful=*/true});
      const LpStatus status = cold.solve();
      ASSERT_EQ(warm.solve(), status);
      if (status == LpStatus::optimal) EXPECT_NEAR(warm.objective(), cold.objective(), 1e-7);
    }
  }
}

TEST(Simplex, ReachesOptimaBeyondClpsArtificialBounds) {
  Polyhedron lp;
  const std::vector<Term> row{{lp.add_column(nonnegative), 1}, {lp.add_column({0, 1}), -1}};
  lp.add_row(row, at_most(3e11));
  Simplex solver(lp, std::vector{-1.0, 0.0}, {});
  ASSERT_EQ(solver.solve(), LpStatus::optimal);
  solver.set_bounds({{nonnegative, exactly(0)}, {at_most(7e11)}});
  ASSERT_EQ(solver.solve(), LpStatus::optimal);
  EXPECT_DOUBLE_EQ(solver.objective(), -7e11);
}

TEST(Simplex, StopsWhenAskedTo) {
  Random random(3);
  const Planted planted = plant(LpStatus::optimal, random);
  const Stop stop(infinity, [] { return true; });
  EXPECT_THROW(Simplex(planted.lp, planted.cost, {&stop}).solve(), Stopped);
}

TEST(Evidence, RejectsFalseClaims) {
  Polyhedron lp;
  const std::vector<Term> row{{lp.add_column(nonnegative), 1}, {lp.add_column({0, 2}), 1}};
  lp.add_row(row, at_least(3));
  const Bounds bounds{lp.columns, lp.rows};
  const std::vector cost{2.0, 1.0};
  std::vector<double> activities;
  EXPECT_TRUE(is_optimal(lp, bounds, cost, std::vector{1.0, 2.0}, std::vector{2.0}, 1e-9));
  EXPECT_FALSE(is_optimal(lp, bounds, cost, std::vector{3.0, 0.0}, std::vector{2.0}, 1e-9));
  EXPECT_FALSE(is_optimal(lp, bounds, cost, std::vector{1.0, 2.0}, std::vector{3.0}, 1e-9));
  EXPECT_FALSE(is_feasible(lp, bounds, std::vector{0.9, 2.0}, 1e-9, activities));
  EXPECT_FALSE(proves_infeasible(lp, bounds, std::vector{1.0}));
  EXPECT_TRUE(proves_infeasible(lp, {{{0, 0.5}, {0, 2}}, lp.rows}, std::vector{1.0}));
  EXPECT_FALSE(is_improving_ray(lp, bounds, cost, std::vector{1.0, 0.0}, activities));
  EXPECT_FALSE(is_improving_ray(lp, bounds, std::vector{0.0, -1.0}, std::vector{0.0, 1.0}, activities));
}

}  // namespace
}  // namespace nasp
