#include "core/check/audit.hpp"

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/check/course.hpp"
#include "core/check/pooling.hpp"

namespace nasp {
namespace {

/// A load of 10, a taxed plant that offers 20 + x up to 8, and another that offers 30 + x.
Dispatch two_plants() {
  Dispatch dispatch{{"now"}, {1}, {"bus"}, {}, {10}, {}, {{false, {0, 50}, 0, {0}}}, 30, 10};
  dispatch.quantities = {{Role::generator, "coal", -1, 20, 1, 0, 8, 1, {{0}}, {{0, 1}}},
                         {Role::generator, "gas", -1, 30, 1, 0, 100, 0, {{0}}, {{0, 1}}}};
  return dispatch;
}

/// Each response has the rise of the tax, the two outputs and the price.
AuditErrors errors_along(const std::vector<std::array<double, 4>>& responses) {
  const Dispatch dispatch = two_plants();
  check::Audit audit(dispatch, 0);
  for (const auto& [rise, coal, gas, price] : responses) {
    const check::Cleared cleared{0, {coal, gas}, {price}};
    rise == 0 ? audit.begin(std::array{0.0}, cleared) : void(audit.follow(rise, cleared));
  }
  return audit.errors();
}

TEST(Audit, PassesEachPieceOfTheTrueResponse) {
  const AuditErrors errors = errors_along({{0, 8, 2, 32}, {4, 8, 2, 32}, {20, 0, 10, 40}, {50, 0, 10, 40}});
  EXPECT_EQ(std::max({errors.bounds, errors.optimality, errors.balances}), 0);
}

TEST(Audit, FindsASkippedKinkThoughBothEndsAreResponses) {
  EXPECT_GT(errors_along({{0, 8, 2, 32}, {20, 0, 10, 40}}).optimality, 0.01);
  EXPECT_GT(errors_along({{0, 8, 2, 32}, {4, 8, 2, 32}, {50, 0, 10, 40}}).optimality, 0.01);
}

TEST(Audit, FindsEachKindOfWrongResponse) {
  EXPECT_GT(errors_along({{0, 8, 2, 33}}).optimality, 0.01);
  EXPECT_GT(errors_along({{0, 8, 2, 32}, {9, 8, 2, 32}}).optimality, 0.01);
  EXPECT_GT(errors_along({{0, 8, 3, 33}}).balances, 0.01);
  EXPECT_GT(errors_along({{0, 10, 0, 30}}).bounds, 0.01);
  EXPECT_EQ(errors_along({{0, 8, NAN, 32}}).balances, infinity);
  EXPECT_EQ(errors_along({{0, 8, 2, NAN}}).optimality, infinity);
}

TEST(Pooling, JoinsOnlyPlantsThatStartAndStopTogether) {
  Dispatch dispatch = two_plants();
  Quantity half = dispatch.quantities[0];
  half.upper = 4;
  dispatch.quantities.push_back(half);
  half.slope = 2;
  dispatch.quantities.push_back(half);
  const Dispatch fewer = check::pooled(dispatch);
  ASSERT_EQ(fewer.quantities.size(), 3);
  EXPECT_EQ(fewer.quantities[0].upper[0], 12);
  EXPECT_DOUBLE_EQ(fewer.quantities[0].slope[0], 2.0 / 3);
}

TEST(Profile, OfASumIsNowhereBelowIt) {
  Random random(1);
  const std::vector<double> knots = even_knots({0, 1}, 7);
  std::vector<double> profile(2 * knots.size() - 1);
  std::vector<Course> courses(5);
  CourseSum sum;
  for (Course& course : courses) {
    for (int k = 0; k < 20; ++k) {
      const double at = k == 0 ? 0 : (k + random.unit()) / 20;
      course.push_back(
          {at, course.empty() ? 0 : value_at(course, at), random.unit() - 0.5, 20 * (random.unit() - 0.5)});
    }
    add_scaled(profile, 0.2, profile_of(course, knots));
    sum.add(course, 0.2, {0, 1});
  }
  const Course total = sum.total();
  for (int k = 0; k < 700; ++k) {
    const double place = (k + 0.5) / 700;
    double mean = 0;
    for (const Course& course : courses) mean += 0.2 * value_at(course, place);
    EXPECT_NEAR(value_at(total, place), mean, 1e-14);
    EXPECT_LE(mean, ceiling_in(profile, k / 100) + 1e-14);
  }
}

}  // namespace
}  // namespace nasp
