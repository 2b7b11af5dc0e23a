#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/lp/parametric.hpp"
#include "core/lp/simplex.hpp"
#include "core/model/curve.hpp"

namespace nasp {
namespace {

TEST(Parametric, FollowsTheOptimaOfDegenerateLps) {
  Random random(2);
  int pieces = 0;
  for (int trial = 0; trial < 300; ++trial) {
    Polyhedron lp;
    std::vector<double> cost;
    for (int j = 0; j < 7; ++j) {
      lp.add_column({0, j == 0 ? 8.0 : random.between(1, 4)});
      cost.push_back(random.between(-2, 2));
    }
    for (int r = 0; r < 5; ++r) {
      std::vector<double> row(cost.size());
      for (double& entry : row) entry = random.between(-1, 2);
      lp.add_row(sparse(row), r == 0 ? exactly(0) : at_most(random.between(0, 6)));
    }
    const Hessian none({}, 0, length(cost));
    Parametric program(lp, cost, none, 0);
    Simplex simplex(lp, cost, Precision::normal);
    Bounds bounds{lp.columns, lp.rows};
    ASSERT_EQ(program.start(bounds, 0), Path::End::reached);
    double place = 0;
    Answer answer;
    for (double room = 0; place < 8 && program.look_ahead(room) == Path::End::reached; ++pieces) {
      room = std::min(room, 8 - place);
      ASSERT_TRUE(program.read(room / 2, answer));
      bounds.columns[0] = exactly(place + room / 2);
      simplex.set_bounds(bounds);
      ASSERT_EQ(simplex.solve(), LpStatus::optimal);
      EXPECT_NEAR(program.value(answer).value, simplex.objective(), 1e-9);
      program.move_to(place += room);
    }
    if (place < 8) {
      EXPECT_NEAR(program.refute(answer).value_or(Interval()).upper, place, 1e-9);
    }
  }
  EXPECT_GT(pieces, 500);
}

double height_of(const Curve& curve, double place) {
  const Arc* arc = arc_at(curve, place);
  return arc == nullptr ? infinity : arc->at(place);
}

TEST(Curves, HaveTheLeastOfTheirArcsAndAddUpAtEveryPlace) {
  Random random(3);
  for (int trial = 0; trial < 300; ++trial) {
    std::array<std::vector<Arc>, 3> lists;
    std::array<Curve, 3> curves;
    for (std::size_t c = 0; c < lists.size(); ++c) {
      for (int k = 0; k < 7; ++k) {
        const double from = random.between(0, 6);
        lists.at(c).push_back({from, from + random.between(0, 4), 3, 1.0 * random.between(-4, 4),
                               1.0 * random.between(-2, 2), 0.5 * random.between(-1, 1), k});
      }
      curves.at(c) = lower_envelope(lists.at(c));
    }
    const Curve total = sum_of(std::array<const Curve*, 3>{curves.data(), &curves[1], &curves[2]});
    const std::vector<Arc> minima = minima_of(total);
    for (int eighths = 0; eighths <= 80; ++eighths) {
      const double place = eighths / 8.0;
      double sum = 0;
      for (const std::vector<Arc>& arcs : lists) {
        double least = infinity;
        for (const Arc& arc : arcs) least = std::min(least, height_of({arc}, place));
        sum += least;
      }
      ASSERT_EQ(std::isinf(sum), std::isinf(height_of(total, place)));
      if (std::isinf(sum)) continue;
      ASSERT_NEAR(height_of(total, place), sum, 1e-9);
      ASSERT_LE(minima.front().value, sum + 1e-9);
    }
    if (!minima.empty()) {
      EXPECT_NEAR(height_of(total, minima.front().from), minima.front().value, 1e-9);
    }
  }
}

TEST(Curves, ShowWhereAnArcFirstLiesBelow) {
  const Curve curve{{0, 2, 0, 1, 0, 0}, {2, 4, 2, 1, 1, 0}};
  EXPECT_EQ(first_below({0, 4, 0, 2, 0, 0}, curve, 0), 3);
  EXPECT_EQ(first_below({0, 5, 0, 9, 0, 0}, curve, 0), 4);
  EXPECT_EQ(first_below({0, 4, 0, 2, 0, 0}, curve, 1), std::nullopt);
  EXPECT_EQ(first_below({1, 1, 1, 0, 0, 0}, curve, 0), 1);
}

}  // namespace
}  // namespace nasp
