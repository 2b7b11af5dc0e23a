#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/cells/polytope.hpp"
#include "core/contest/finite_game.hpp"
#include "core/lp/simplex.hpp"

namespace nasp {
namespace {

Form small_form(Random& random, int dimension) {
  Form form(dimension + 1);
  for (double& entry : form) entry = random.between(-2, 2);
  return form;
}

// Small whole numbers make most of these degenerate, and many empty or endless.
TEST(Polytope, AgreesWithTheCheckedSimplex) {
  std::array<int, 3> statuses{};
  for (int seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    const int dimension = random.between(1, 5);
    Polytope polytope(dimension);
    Polyhedron lp{std::vector<Interval>(dimension), {}, {}, {}};
    bool has_points = true;
    for (int rows = random.between(1, 12); rows > 0 && has_points; --rows) {
      const Form form = small_form(random, dimension);
      const bool is_held = random.below(8) == 0;
      has_points = is_held ? polytope.hold(form) : polytope.require(form);
      lp.add_row(sparse(std::span(form).subspan(1)), is_held ? exactly(-form[0]) : at_least(-form[0]));
    }
    for (int costs = 0; costs < 3; ++costs) {
      const Form cost = small_form(random, dimension);
      Simplex simplex(lp, std::span(cost).subspan(1), Precision::normal);
      const LpStatus status = simplex.solve();
      ++statuses.at(static_cast<std::size_t>(status));
      ASSERT_EQ(has_points, status != LpStatus::infeasible) << seed;
      if (!has_points) break;
      const double least = polytope.least(cost);
      ASSERT_EQ(least == -infinity, status == LpStatus::unbounded) << seed;
      if (status == LpStatus::optimal) {
        EXPECT_NEAR(least, cost[0] + simplex.objective(), 1e-9) << seed;
      } else {
        EXPECT_LT(value_of(cost, polytope.ray()), 0) << seed;
      }
    }
  }
  EXPECT_GT(std::ranges::min(statuses), 500);
}

/// The most that a player gains by a pure strategy.
double regret_of(const std::vector<std::vector<double>>& costs, const Probabilities& play) {
  double regret = 0;
  for (std::size_t i = 0; i < play.size(); ++i) {
    std::vector<double> expected(play[i].size());
    for (std::size_t combination = 0; combination < costs.size(); ++combination) {
      double chance = 1;
      std::size_t own = 0;
      for (std::size_t rest = combination, j = play.size(); j-- > 0; rest /= play[j].size()) {
        if (j == i) own = rest % play[j].size();
        if (j != i) chance *= play[j][rest % play[j].size()];
      }
      expected[own] += chance * costs[combination][i];
    }
    regret = std::max(regret, dot(expected, play[i]).value - std::ranges::min(expected));
  }
  return regret;
}

TEST(FiniteGame, HasNoRegretAtTheEndOfItsPath) {
  int mixed = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    Probabilities prior(random.between(2, 4));
    std::size_t combinations = 1;
    for (std::vector<double>& own : prior) {
      const int size = random.between(1, 4);
      own.assign(size, 1.0 / size);
      combinations *= size;
    }
    std::vector costs(combinations, std::vector<double>(prior.size()));
    for (std::vector<double>& all : costs) std::ranges::generate(all, [&] { return random.unit(); });
    const Probabilities play = finite_equilibrium(costs, prior, 1e-10);
    EXPECT_LT(regret_of(costs, play), 1e-6) << seed;
    mixed += std::ranges::any_of(play, [](const auto& own) { return max_norm(own) < 1; }) ? 1 : 0;
  }
  EXPECT_GT(mixed, 30);
}

}  // namespace
}  // namespace nasp
