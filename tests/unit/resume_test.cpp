#include <fmt/format.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "core/energy/generator.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/equilibrium/state.hpp"
#include "core/model/families.hpp"
#include "core/search/task.hpp"
#include "io/formats/instance.hpp"
#include "io/formats/result_format.hpp"
#include "io/store/run_file.hpp"

namespace nasp {
namespace {

struct Case {
  Game game;
  SolveOptions options;
};

Game curved_game() {
  Game game = random_game({3, 3, 2}, 6);
  for (Player& player : game.players) player.products = {{0, 0, 2}, {0, 1, -1}, {1, 1, 3}};
  return game;
}

/// Regulators who count true revenue, and whose lines carry at most `capacity`.
Game curved_market(double capacity) {
  EnergyMarket market = generate_market({Preset::b, {}, {}, {}}, 3);
  for (Country& country : market.countries) {
    country.exact_revenue = true;
    for (Link& link : country.links) link.capacity = capacity;
  }
  return energy_game(market).game;
}

std::vector<Case> cases() {
  std::vector<Case> all{{curved_game(), {}}};
  for (const Game& game : {curved_market(infinity), curved_market(1e12), knapsack_game({3, 12}, 1)}) {
    for (const bool pure : {false, true}) all.emplace_back(Case{game, {}}).options.pure = pure;
  }
  for (const Game& game : {energy_game(generate_market({Preset::b, {}, {}, {}}, 3)).game,
                           random_game({3, 3, 2}, 6), subset_sum_game({1, 2}, 1, 1)}) {
    for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::inner, Algorithm::full}) {
      for (int variant = 0; variant < 3; ++variant) {
        SolveOptions& options = all.emplace_back(Case{game, {}}).options;
        options.algorithm = algorithm;
        options.extend = Order::random;
        options.pure = variant == 1;
        options.selection = variant == 2 ? Selection::maximum : Selection::any;
        options.criterion = {{{0, 0}, 1}};
      }
    }
  }
  return all;
}

std::string timeless(Result result) {
  Record record;
  record.result = std::move(result);
  record.result.seconds = 0;
  return write_result(record);
}

SolveState through_a_file(const SolveState& state) {
  const std::string path = testing::TempDir() + "state-" + std::to_string(::getpid()) + ".h5";
  RunFileWriter writer(path, path);
  writer.set_state(state);
  writer.finish({});
  SolveState read;
  EXPECT_TRUE(RunFileReader(path).read_state(read));

  return read;
}

TEST(Resume, FromAnyCheckpointGivesTheSameResultAndRepeatsNoNode) {
  for (const Case& test : cases()) {
    SolveState state;
    std::vector<SolveState> checkpoints;
    Environment environment;
    environment.state = &state;
    environment.progressed = [&] { checkpoints.push_back(state); };
    const Result unbroken = solve(test.game, test.options, environment);
    ASSERT_TRUE(unbroken.decided());
    EXPECT_TRUE(unbroken.certificate.independent || unbroken.status == Status::no_equilibrium);
    const std::int64_t nodes = state.journal.nodes;
    environment.progressed = {};
    for (std::size_t k = 0; k < checkpoints.size(); k += 1 + checkpoints.size() / 12) {
      state = k % 3 == 0 ? through_a_file(checkpoints[k]) : checkpoints[k];
      ASSERT_EQ(timeless(solve(test.game, test.options, environment)), timeless(unbroken)) << k;
      EXPECT_EQ(state.journal.nodes, nodes);
    }
  }
}

TEST(Resume, AfterInterruptionsAtAnyMomentGivesTheSameResult) {
  for (const Case& test : cases()) {
    SolveState state;
    Environment environment;
    environment.state = &state;
    Result result;
    int stops = -1;
    for (int patience = 3; !result.decided(); patience += 1 + patience / 2, ++stops) {
      environment.interrupted = [polls = 0, patience]() mutable { return ++polls > patience; };
      result = solve(test.game, test.options, environment);
      ASSERT_TRUE(result.decided() || result.status == Status::interrupted) << result.reason;
    }
    EXPECT_GT(stops, 2);
    EXPECT_EQ(timeless(result), timeless(solve(test.game, test.options)));
  }
}

/// The nodes of a solve before its certificate, for which the checker must follow an older search anew.
std::int64_t nodes_to_answer(const Game& game, SolveState state, double total) {
  state.journal.nodes = 0;
  std::int64_t nodes = 0;
  Environment environment;
  environment.state = &state;
  environment.progressed = [&] { nodes = state.stage == Stage::certify ? nodes : state.journal.nodes; };
  const Result result = solve(game, {}, environment);
  EXPECT_NEAR(result.total(), total, 1e-4);
  EXPECT_TRUE(result.certificate.independent);
  return nodes;
}

TEST(Resume, FromFormat1KeepsTheWorkThatIsDone) {
  for (const auto& [name, total] : {std::pair("first_step", -9760.0), {"later_step", -394897.5881}}) {
    RunFileReader file(fmt::format("{}/format1/{}.h5", NASP_TEST_DATA, name));
    Warnings warnings;
    const Game game = read_instance(parse_json(file.input_text(0)), {}, warnings).game;
    SolveState resumed;
    ASSERT_TRUE(file.read_state(resumed));
    EXPECT_LT(nodes_to_answer(game, resumed, total), nodes_to_answer(game, {}, total)) << name;
  }
}

TEST(Resume, FromLaterFormatsKeepsTheWorkThatIsDone) {
  for (const int version : {2, 3, 5, 6, 7}) {
    const std::string path = fmt::format("{}/format{}/unfinished.h5", NASP_TEST_DATA, version);
    Warnings warnings;
    const Game game = read_instance(parse_json(RunFileReader(path).input_text(1)), {}, warnings).game;
    SolveState resumed;
    ASSERT_TRUE(RunFileReader(path + ".parts/under_way/000001.h5").read_state(resumed));
    EXPECT_LT(nodes_to_answer(game, resumed, -9760), nodes_to_answer(game, {}, -9760)) << version;
  }
}

/// Stands for many ranks, whose answers come in another order.
class Backwards : public Executor {
 public:
  void run(std::deque<Task>& queue, const Stop& stop, const Done& done) override {
    while (!queue.empty()) {
      const std::deque<Task> tasks = std::exchange(queue, {});
      for (auto task = tasks.rbegin(); task != tasks.rend(); ++task) done(task->ticket, perform(*task, stop));
    }
  }
};

TEST(Executor, DoesNotChangeTheResult) {
  for (const Case& test : cases()) {
    Backwards executor;
    Environment environment;
    environment.executor = &executor;
    EXPECT_EQ(timeless(solve(test.game, test.options, environment)),
              timeless(solve(test.game, test.options)));
  }
}

/// Hides every strategy that beats a cutoff, in the searches that are not careful or in all.
class Blind : public Executor {
 public:
  explicit Blind(const SolveState& state, bool always) : state_(state), always_(always) {}
  void run(std::deque<Task>& queue, const Stop& stop, const Done& done) override {
    while (!queue.empty()) {
      const Task& task = queue.front();
      const bool lies =
          state_.stage == Stage::approximate && task.search.cutoff < infinity && (always_ || !task.careful);
      if (lies) queue.front().search.open.clear();
      perform_first(queue, stop, done);
    }
  }

 private:
  const SolveState& state_;
  bool always_;
};

TEST(Certificate, TurnsAFaultySearchIntoACarefulSolveAndThenIntoAFailure) {
  for (const Game& game :
       {energy_game(generate_market({Preset::b, {}, {}, {}}, 3)).game, random_game({3, 3, 2}, 6)}) {
    for (const bool always : {false, true}) {
      SolveState state;
      Blind executor(state, always);
      Environment environment;
      environment.executor = &executor;
      environment.state = &state;
      const Result result = solve(game, {}, environment);
      EXPECT_TRUE(state.careful);
      EXPECT_EQ(result.status, always ? Status::numerical_failure : Status::equilibrium);
      EXPECT_EQ(verify(game, result).passed, !always);
    }
  }
}

TEST(Candidate, OfAStoppedSolveHasItsTrueRegrets) {
  const Game game = random_game({3, 3, 2}, 6);
  SolveState state;
  Environment environment;
  environment.state = &state;
  environment.interrupted = [&] { return !state.rounds.empty(); };
  Result result = solve(game, {}, environment);
  ASSERT_EQ(result.status, Status::interrupted);
  ASSERT_TRUE(result.has_strategies());
  result.status = Status::equilibrium;
  const Certificate certificate = verify(game, result);
  EXPECT_FALSE(certificate.passed);
  EXPECT_NEAR(certificate.regret, result.rounds.back().regret, 1e-9);
  const auto gains = [](const PlayerResult& player) { return player.regret > 0; };
  const auto first = std::find_if(result.players.begin(), result.players.end(), gains);
  ASSERT_NE(first, result.players.end());
  EXPECT_EQ(certificate.method, fmt::format("'{}' can gain {:.6g} by deviating", first->name, first->regret));
}

}  // namespace
}  // namespace nasp
