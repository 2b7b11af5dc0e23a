#include <set>

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "core/hull/reduction.hpp"
#include "core/lp/mip.hpp"
#include "core/model/builder.hpp"
#include "core/tree/node_solver.hpp"
#include "searches.hpp"

namespace nasp {
namespace {

constexpr std::int64_t no_budget = 1'000'000;

/// A player whose followers may be linear, degenerate or unbounded.
KktSystem random_system(Random& random) {
  GameBuilder builder;
  const Agent leader = builder.add_leader("leader");
  const auto bounds = [&] {
    return random.pick(std::vector<Interval>{{0, 3}, {-1, 2}, nonnegative, unrestricted});
  };
  const Expression x = builder.add_variable(leader, "x", bounds());
  for (const char* name : {"y", "z"}) {
    const Agent follower = builder.add_follower(leader, name);
    const Expression y = builder.add_variable(follower, name, bounds());
    const auto coefficient = [&] { return random.between(-2, 2); };
    Expression slope = random.between(0, 1) * y;
    slope += random.between(0, 1) * x;
    builder.minimize(follower, (slope + coefficient()) * y);
    Expression side = coefficient() * x;
    side += coefficient() * y;
    builder.constrain(follower, less_equal(side, 2));
  }
  return kkt_system(std::move(builder).build().players[0], /*pool=*/false);
}

/// The least cost over one polyhedron: infinite if it is empty.
double least(const KktSystem& system, const Encoding& encoding, std::span<const double> cost) {
  NodeSolver solver(system.problem, cost, Precision::careful);
  return solver.solve(encoding) == LpStatus::infeasible ? infinity : solver.objective();
}

void expect_same(double a, double b) {
  if (std::isinf(a) || std::isinf(b)) {
    EXPECT_EQ(a, b);
  } else {
    EXPECT_NEAR(a, b, 1e-7);
  }
}

std::vector<Leaf> all_leaves(const KktSystem& system, Listing listing = {}, std::int64_t budget = no_budget) {
  Search search = start_search(system.problem);
  while (!search.finished())
    advance(system.problem, {}, {Aim::all_polyhedra, budget, infinity, listing}, search);
  return search.leaves;
}

std::vector<Encoding> encodings(const std::vector<Leaf>& leaves) {
  std::vector<Encoding> all(leaves.size());
  std::transform(leaves.begin(), leaves.end(), all.begin(), [](const Leaf& leaf) { return leaf.encoding; });
  return all;
}

/// Runs a check on many players, each with a cost and with its polyhedra from a loop over all encodings.
template <class Check>
void for_random_players(const Check& check) {
  Random random(5);
  for (int trial = 0; trial < 120; ++trial) {
    SCOPED_TRACE(trial);
    const KktSystem system = random_system(random);
    std::vector<double> cost(system.primal);
    for (double& value : cost) value = random.between(-3, 3);
    std::set<Encoding> polyhedra;
    double best = infinity;
    for (unsigned mask = 0; mask < 1U << system.problem.pairs.size(); ++mask) {
      Encoding encoding(system.problem.pairs.size());
      for (std::size_t k = 0; k < encoding.size(); ++k)
        encoding[k] = (mask >> k & 1U) != 0 ? first_zero : second_zero;
      const double value = least(system, encoding, cost);
      if (value < infinity) polyhedra.insert(encoding);
      best = std::min(best, value);
    }
    check(system, cost, std::vector(polyhedra.begin(), polyhedra.end()), best);
  }
}

TEST(Branching, FindsTheBestOfAllPolyhedraInSlicesOfAnySize) {
  int unbounded = 0;
  for_random_players([&](const KktSystem& system, const auto& cost, const auto& /*polyhedra*/, double best) {
    for (const std::int64_t budget : {std::int64_t{1}, no_budget}) {
      Search search = start_search(system.problem);
      while (!search.finished()) advance(system.problem, cost, {Aim::best_response, budget}, search);
      expect_same(search.cutoff, best);
      if (!search.solutions.empty()) expect_same(least(system, search.solutions.back().encoding, cost), best);
    }
    unbounded += best == -infinity ? 1 : 0;
  });
  EXPECT_GT(unbounded, 5);
}

TEST(Enumeration, ListsTheNonEmptyPolyhedraInEachOrder) {
  for_random_players([](const KktSystem& system, const auto& /*cost*/, const std::vector<Encoding>& polyhedra,
                        double /*best*/) {
    EXPECT_EQ(encodings(all_leaves(system, {Order::seq}, 3)), polyhedra);
    EXPECT_EQ(encodings(all_leaves(system, {Order::rseq})),
              std::vector(polyhedra.rbegin(), polyhedra.rend()));
    std::vector<Encoding> shuffled = encodings(all_leaves(system, {Order::random, 7}));
    std::sort(shuffled.begin(), shuffled.end());
    EXPECT_EQ(shuffled, polyhedra);
  });
}

TEST(Faces, AreLeftOutWithoutLosingAnOptimum) {
  std::size_t dropped = 0;
  for_random_players([&](const KktSystem& system, const auto& cost, const auto& polyhedra, double best) {
    const std::vector<Encoding> kept = without_faces(system, all_leaves(system));
    dropped += polyhedra.size() - kept.size();
    double over_kept = infinity;
    for (const Encoding& polyhedron : kept) over_kept = std::min(over_kept, least(system, polyhedron, cost));
    expect_same(over_kept, best);
  });
  EXPECT_GT(dropped, 20U);
}

TEST(Vertices, GiveTheOptimumOfTheirPolyhedron) {
  for_random_players([](const KktSystem& system, const auto& cost, const auto& polyhedra, double /*best*/) {
    for (const Encoding& polyhedron : polyhedra) {
      const auto block =
          generated_block(make_block(system, {0, PieceKind::polyhedron, polyhedron, {}}), system.primal);
      ASSERT_TRUE(block.has_value());
      double best = infinity;
      for (const BlockColumn& column : block->columns) {
        const double value = dot(column.image, cost).value;
        if (column.weight > 0 || value < -1e-9) best = std::min(best, column.weight > 0 ? value : -infinity);
      }
      expect_same(best, least(system, polyhedron, cost));
    }
  });
}

// Multipliers are unbounded here, which is where Cbc's statuses go wrong under an objective.
TEST(Mip, FindsAPointExactlyWhenThereIsOne) {
  for_random_players(
      [](const KktSystem& system, const auto& /*cost*/, const auto& polyhedra, double /*best*/) {
        const auto found = find_by_mip(system.problem, {});
        ASSERT_EQ(found.has_value(), !polyhedra.empty());
        if (found) EXPECT_EQ(std::count(polyhedra.begin(), polyhedra.end(), *found), 1);
      });
}

}  // namespace
}  // namespace nasp
