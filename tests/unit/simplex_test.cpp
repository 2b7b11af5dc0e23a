#include "core/lp/simplex.hpp"

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/lp/clp_solver.hpp"
#include "core/lp/evidence.hpp"
#include "core/lp/exact.hpp"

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
    Simplex lp(planted.lp, planted.cost, trial % 2 == 0 ? Precision::careful : Precision::normal);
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
      Simplex cold(changed, planted.cost, {});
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

// Without these digits, a large LP would go on in rational arithmetic, which is far slower.
TEST(ClpSolver, FindsSmallDualsBesideLargeOnes) {
  Random random(4);
  for (int trial = 0; trial < 20; ++trial) {
    // Markets with prices near 0, whose suppliers mix two costly points. Trade with the next is a tie.
    constexpr int markets = 40;
    Polyhedron lp;
    std::vector<double> cost;
    std::vector<std::vector<Term>> supplies(markets);
    const auto column = [&](double unit_cost) {
      cost.push_back(unit_cost);
      return lp.add_column(nonnegative);
    };
    for (int m = 0; m < markets; ++m) {
      const double price = 1e-4 * (1 + m);
      const double fixed = 1e3 * (1 + random.unit());
      const double most = 2 + random.unit();
      const std::vector<Term> weights{{column(fixed), 1}, {column(fixed + price * most), 1}};
      lp.add_row(weights, exactly(1));
      supplies[m].push_back({weights[1].index, most});
      if (m == 0) continue;
      const int trade = column(1e-4);
      supplies[m - 1].push_back({trade, -1});
      supplies[m].push_back({trade, 1});
    }
    for (const std::vector<Term>& supply : supplies) lp.add_row(supply, exactly(1));
    const Bounds bounds{lp.columns, lp.rows};
    Answer answer;
    ASSERT_EQ(ClpSolver({lp, bounds, cost}).solve(answer), LpStatus::optimal) << trial;
    for (int m = 0; m < markets; ++m) EXPECT_NEAR(answer.slopes.rows[markets + m], 1e-4 * (1 + m), 1e-11);
  }
}

TEST(Simplex, StopsWhenAskedTo) {
  Random random(3);
  const Planted planted = plant(LpStatus::optimal, random);
  const Stop stop(infinity, [] { return true; });
  const Stop::Scope scope(stop);
  EXPECT_THROW(Simplex(planted.lp, planted.cost, {}).solve(), Stopped);
}

/// The same LP with each row, each column and the cost in a unit of its own. Returns the cost's.
double change_units(Planted& planted, Random& random) {
  const auto factor = [&] { return std::pow(10.0, 16 * random.unit() - 8); };
  const double money = factor();
  std::vector<double> units;
  for (Interval& range : planted.lp.columns) {
    const double unit = units.emplace_back(factor());
    range = {range.lower / unit, range.upper / unit};
    planted.cost[units.size() - 1] *= unit * money;
  }
  for (int r = 0, at = 0; r < length(planted.lp.rows); ++r) {
    const double by = factor();
    planted.lp.rows[r] = {planted.lp.rows[r].lower * by, planted.lp.rows[r].upper * by};
    for (; at < planted.lp.row_ends[r]; ++at)
      planted.lp.entries[at].coefficient *= by * units[planted.lp.entries[at].index];
  }
  return money;
}

TEST(Simplex, FindsThePlantedStatusInAnyUnits) {
  Random random(4);
  for (int trial = 0; trial < 3000; ++trial) {
    const auto status = static_cast<LpStatus>(trial % 3);
    Planted planted = plant(status, random);
    const double money = change_units(planted, random);
    Simplex lp(planted.lp, planted.cost, {});
    ASSERT_EQ(lp.solve(), status) << trial;
    if (status == LpStatus::optimal) EXPECT_NEAR(lp.objective() / money, planted.optimum, 1e-6) << trial;
  }
}

TEST(ExactSimplex, FindsThePlantedStatusFromAnyBasis) {
  Random random(5);
  for (int trial = 0; trial < 1500; ++trial) {
    const auto status = static_cast<LpStatus>(trial % 3);
    Planted planted = plant(status, random);
    const double money = trial % 2 == 0 ? 1 : change_units(planted, random);
    const Bounds bounds{planted.lp.columns, planted.lp.rows};
    Basis basis{std::vector<std::uint8_t>(bounds.columns.size()),
                std::vector<std::uint8_t>(bounds.rows.size())};
    for (std::uint8_t& at : basis.columns) at = random.below(4);
    for (std::uint8_t& at : basis.rows) at = random.below(4);
    Answer answer;
    ASSERT_EQ(solve_exactly({planted.lp, bounds, planted.cost}, basis, answer), status) << trial;
    const double proved = status == LpStatus::unbounded ? 0 : least_value(answer.slopes, bounds).value;
    if (status == LpStatus::infeasible) EXPECT_GT(proved, 0) << trial;
    if (status == LpStatus::unbounded) EXPECT_LT(dot(planted.cost, answer.ray).value, 0) << trial;
    if (status != LpStatus::optimal) continue;
    EXPECT_NEAR(dot(planted.cost, answer.values).value / money, planted.optimum, 1e-9) << trial;
    EXPECT_NEAR(proved / money, planted.optimum, 1e-9) << trial;
  }
}

TEST(ExactSimplex, TakesNoRoundingErrorForAFact) {
  // The second row is a tenth of the first, and the costs cancel along both.
  Polyhedron lp{{at_least(1), nonnegative}, {}, {}, {}};
  lp.add_row(std::vector<Term>{{0, 1}, {1, -3}}, exactly(0));
  lp.add_row(std::vector<Term>{{0, 0.1}, {1, -0.1 * 3}}, exactly(0));
  Basis basis;
  Answer answer;
  EXPECT_EQ(solve_exactly({lp, {lp.columns, lp.rows}, std::vector{-0.1, 0.3}}, basis, answer),
            LpStatus::optimal);
  EXPECT_EQ(solve_exactly({lp, {lp.columns, lp.rows}, std::vector{-0.1, 0.29999999}}, basis, answer),
            LpStatus::unbounded);
}

TEST(Evidence, RejectsPointsAndDualsInWhoseTermsTheCostIsLost) {
  // x - y is 1, as two rows say.
  Polyhedron matrix{{unrestricted, unrestricted}, {}, {}, {}};
  matrix.add_row(std::vector<Term>{{0, 1}, {1, -1}}, at_least(1));
  matrix.add_row(std::vector<Term>{{0, -1}, {1, 1}}, at_least(-1));
  const Bounds bounds{matrix.columns, matrix.rows};
  const auto is_optimal = [&](const std::vector<double>& cost, const std::vector<double>& x,
                              const std::vector<double>& duals) {
    Answer answer;
    return accept_point({matrix, bounds, cost}, x, answer) &&
           accept_duals({matrix, bounds, cost}, duals, answer);
  };
  EXPECT_TRUE(is_optimal({1, -1}, {3, 2}, {1, 0}));
  EXPECT_FALSE(is_optimal({1, -1}, {1e12 + 1.01, 1e12}, {1, 0}));
  EXPECT_FALSE(is_optimal({1, 1}, {3, 2}, {1e15, 1e15}));
}

TEST(Evidence, RejectsFalseClaimsOfAnySize) {
  for (const double unit : {1e-12, 1.0, 1e12}) {
    Polyhedron matrix{{nonnegative, {0, 2}}, {}, {}, {}};
    matrix.add_row(std::vector<Term>{{0, unit}, {1, unit}}, at_least(3 * unit));
    const Bounds bounds{matrix.columns, matrix.rows};
    const std::vector cost{2 * unit, unit};
    const Lp lp{matrix, bounds, cost};
    Answer answer;
    const auto is_optimal = [&](const std::vector<double>& x, double dual) {
      return accept_point(lp, x, answer) && accept_duals(lp, std::vector{dual}, answer);
    };
    EXPECT_TRUE(is_optimal({1, 2}, 2));
    EXPECT_FALSE(is_optimal({3, 0}, 2));
    EXPECT_FALSE(is_optimal({1, 2}, 3));
    EXPECT_FALSE(accept_point(lp, std::vector{0.9, 2.0}, answer));
    EXPECT_FALSE(accept_farkas_ray(lp, std::vector{1.0}, answer));
    EXPECT_TRUE(
        accept_farkas_ray({matrix, {{{0, 0.5}, {0, 2}}, matrix.rows}, cost}, std::vector{1.0}, answer));
    EXPECT_FALSE(accept_ray(lp, std::vector{1.0, 0.0}, answer));
    EXPECT_FALSE(accept_ray({matrix, bounds, std::vector{0.0, -unit}}, std::vector{0.0, 1.0}, answer));
    EXPECT_TRUE(accept_ray({matrix, bounds, std::vector{-unit, 0.0}}, std::vector{1.0, 0.0}, answer));
  }
}

}  // namespace
}  // namespace nasp
