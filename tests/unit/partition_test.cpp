#include <deque>
#include <set>

#include <gtest/gtest.h>

#include "core/base/error.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/model/families.hpp"
#include "partition/batch_queue.hpp"
#include "partition/spread_executor.hpp"
#include "partition/sweep_plan.hpp"

namespace nasp {
namespace {

TEST(SweepPlan, RunsThroughFilesThenRowsThenAxes) {
  const ScenarioTable table{{{"row", {"1", ""}}}};
  const std::vector<Axis> axes{{"a", {"1", "2"}}, {"b", {"3", "4", "5"}}};
  const SweepPlan plan(2, table, axes, 24);
  EXPECT_EQ(plan.size(), 24);
  EXPECT_EQ(plan.scenario(1), (Scenario{{"row", "1"}, {"a", "1"}, {"b", "4"}}));
  EXPECT_EQ(plan.scenario(23), (Scenario{{"a", "2"}, {"b", "5"}}));
  EXPECT_EQ(plan.input(11), 0);
  EXPECT_EQ(plan.input(12), 1);
  EXPECT_THROW(SweepPlan(2, table, axes, 23), InputError);
}

TEST(BatchQueue, SizesBatchesToTheirCostAndHandsOutEachScenarioOnce) {
  std::vector<bool> done(10'000);
  done[3] = true;
  BatchQueue queue(done, 4, 0.1);
  std::multiset<std::int64_t> solved;
  std::vector<std::size_t> sizes;
  while (queue.waiting() > 0) {
    const std::vector<std::int64_t> batch = queue.take();
    const bool slow = sizes.size() == 20;
    const std::size_t count = slow ? 1 : batch.size();
    solved.insert(batch.begin(), batch.begin() + static_cast<std::ptrdiff_t>(count));
    queue.report(batch, count, slow ? 60 : 0.001 * static_cast<double>(count));
    sizes.push_back(batch.size());
  }
  EXPECT_EQ(solved.size(), 9999U);
  EXPECT_EQ(std::set(solved.begin(), solved.end()).size(), 9999U);
  EXPECT_FALSE(solved.contains(3));
  EXPECT_EQ(sizes.front(), 1U);
  EXPECT_NEAR(sizes[19], 100, 1);
  EXPECT_NEAR(sizes[21], 50, 1);
  EXPECT_EQ(sizes.back(), 1U);
}

TEST(BatchQueue, GivesASlowScenarioABatchOfItsOwn) {
  BatchQueue queue(std::vector<bool>(1000), 2, 0.1);
  queue.report(queue.take(), 1, 0.001);
  const std::vector<std::int64_t> batch = queue.take();
  queue.report(batch, 2, 0.4, /*slow=*/true);
  EXPECT_EQ(queue.take(), std::vector{batch[2]});
  EXPECT_EQ(queue.take().front(), batch[3]);
}

class LocalCrew : public TaskCrew {
 public:
  [[nodiscard]] int size() const override { return 8; }
  void assign(int worker, std::vector<Task> tasks) override {
    used.insert(worker);
    Delivery& delivery = finished_.emplace_back(Delivery{worker, {}});
    for (const Task& task : tasks) delivery.searches.push_back(perform(task, Stop()));
  }
  std::optional<Delivery> collect(const Stop& /*stop*/) override {
    Delivery delivery = std::move(finished_.front());
    finished_.pop_front();
    return delivery;
  }
  void dismiss() override { finished_.clear(); }

  std::set<int> used;

 private:
  std::deque<Delivery> finished_;
};

TEST(SpreadExecutor, SplitsOneSearchOverAllWorkers) {
  const Game game = random_game({4, 5, 2}, 12);
  SolveOptions options;
  options.pure = true;
  LocalCrew crew;
  SpreadExecutor executor(crew);
  Environment environment;
  environment.executor = &executor;
  const Result spread = solve(game, options, environment);
  const Result serial = solve(game, options);
  EXPECT_EQ(crew.used.size(), 8U);
  EXPECT_EQ(spread.players[0].polyhedra, serial.players[0].polyhedra);
  EXPECT_EQ(spread.status, serial.status);
}

}  // namespace
}  // namespace nasp
