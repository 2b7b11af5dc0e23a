#include "core/restricted/lemke.hpp"

#include <gtest/gtest.h>

#include "core/base/random.hpp"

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
    const auto z = lemke(lcp, std::vector<double>(size, 1), {});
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
  EXPECT_FALSE(lemke(lcp, std::vector{1.0}, {}).has_value());
}

}  // namespace
}  // namespace nasp
