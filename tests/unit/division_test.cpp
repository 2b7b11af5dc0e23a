#include "core/tree/division.hpp"

#include <gtest/gtest.h>

#include "core/check/ledger.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/equilibrium/state.hpp"
#include "core/model/families.hpp"
#include "core/prepare/kkt.hpp"
#include "searches.hpp"

namespace nasp {
namespace {

TEST(Division, FindsTheLeastCostWithAProvedBoundAllTheWay) {
  std::size_t most_parts = 0;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const Player player = random_game({1, 14, 5}, seed).players[0];
    const auto problem = make_problem(kkt_system(player, /*pool=*/false).problem);
    const Search whole = searched(problem->lpcc, player.cost, Aim::least_cost);
    const Goal goal{Aim::best_response, /*budget=*/5, /*checked_above=*/-infinity};
    const Task root{0, problem, player.cost, goal, false, {}};
    JournalEntry entry{1, start_search(problem->lpcc), {}};
    for (cut_parts(goal, entry); !entry.parts.empty(); cut_parts(goal, entry)) {
      most_parts = std::max(most_parts, entry.parts.size());
      ASSERT_LE(proved_bound(entry), whole.cutoff + 1e-9) << seed;
      ASSERT_EQ(check::proved_least(entry.search.ledger, *problem, player.cost), -infinity) << seed;
      Task task = root;
      task.search = entry.parts.front();
      merge_part(goal, perform(task, Stop()), entry);
    }
    EXPECT_TRUE(entry.search.finished());
    EXPECT_NEAR(entry.search.cutoff, whole.cutoff, 1e-9) << seed;
    EXPECT_NEAR(check::proved_least(entry.search.ledger, *problem, player.cost), whole.cutoff, 1e-7) << seed;
  }
  EXPECT_GT(most_parts, 10U);
}

TEST(Gap, OfAStoppedSelectionCoversTheBestEquilibrium) {
  for (const Selection selection : {Selection::welfare, Selection::maximum}) {
    const Game game = random_game({6, 5, 2}, 8);
    SolveOptions options;
    options.selection = selection;
    options.criterion = {{{0, 0}, 1000}};
    const auto cost = [&](const Result& result) {
      return selection == Selection::welfare ? result.total() : -1000 * result.players[0].mean[0];
    };
    SolveState state;
    std::int64_t nodes = 0;
    Environment environment;
    environment.state = &state;
    environment.interrupted = [&] { return state.journal.nodes > nodes + 300; };
    std::vector<Result> results;
    for (; results.empty() || !results.back().decided(); nodes = state.journal.nodes)
      results.push_back(solve(game, options, environment));
    EXPECT_EQ(results.back().gap, infinity);
    int open_gaps = 0;
    for (const Result& result : results) {
      if (std::isinf(result.gap)) continue;
      open_gaps += result.gap > 0 ? 1 : 0;
      EXPECT_GE(cost(result), cost(results.back()) - 1e-6);
      EXPECT_LE(cost(result) - result.gap, cost(results.back()) + 1e-6);
    }
    EXPECT_GT(open_gaps, 0);
  }
}

}  // namespace
}  // namespace nasp
