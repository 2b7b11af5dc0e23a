#include "core/tree/tree.hpp"

namespace nasp {
namespace {

void put_best_last(std::vector<Node>& open) {
  // Beyond this many open nodes the search goes depth first, which bounds their number.
  constexpr std::size_t most_compared = 1000;
  if (open.size() > most_compared) return;
  // Among unbounded nodes, the highest in the tree is the best.
  const auto rank = [](const Node& node) {
    return std::pair(node.bound, std::isinf(node.bound) ? node.limits.size() : 0);
  };
  const auto is_better = [&](const Node& a, const Node& b) { return rank(a) < rank(b); };
  std::iter_swap(open.rbegin(), std::min_element(open.rbegin(), open.rend(), is_better));
}

Verdict first_verdict(std::span<Rule* const> rules, Verdict (Rule::*step)(Visit&), Visit& visit) {
  for (Rule* rule : rules) {
    if (const Verdict verdict = (rule->*step)(visit); verdict != Verdict::pass) return verdict;
  }
  return Verdict::pass;
}

void process(Relaxation& relaxation, std::span<Rule* const> rules, Visit& visit) {
  for (Rule* rule : rules) rule->open(visit.node);
  if (!promising(visit.node.bound, visit.search.cutoff)) return;
  ++visit.search.nodes;
  if (first_verdict(rules, &Rule::propagate, visit) == Verdict::done) return;
  do {
    if (relaxation.solve(visit) == Verdict::done) return;
    if (!promising(visit.node.bound, visit.search.cutoff)) {
      for (Rule* rule : rules) rule->learn(visit);
      return;
    }
  } while (first_verdict(rules, &Rule::enforce, visit) == Verdict::again);
}

}  // namespace

Search start_search(const Lpcc& problem, double cutoff) {
  Search search;
  search.open.push_back({Encoding(problem.pairs.size(), unsettled), -infinity});
  search.cutoff = cutoff;
  return search;
}

void branch_and_bound(Relaxation& relaxation, std::span<Rule* const> rules, Jumps jumps, Visit& visit) {
  Search& search = visit.search;
  const Goal& goal = visit.goal;
  std::int64_t last_jump = search.nodes;
  std::int64_t last_solution = search.nodes;
  const auto is_time_to_jump = [&] {
    constexpr std::int64_t fading = 8;
    if (jumps == Jumps::never || jumps == Jumps::always) return jumps == Jumps::always;
    return visit.stays == 0 && (jumps == Jumps::after_dives ||
                                fading * (search.nodes - last_jump) >= search.nodes - last_solution);
  };
  for (visit.stays = 1; visit.budget > 0 && !search.open.empty() && length(search.leaves) < goal.listing.most;
       --visit.budget) {
    if (is_time_to_jump()) {
      put_best_last(search.open);
      last_jump = search.nodes;
    }
    visit.stays = std::max(visit.stays - 1, 0);
    const double cutoff = search.cutoff;
    visit.node = std::move(search.open.back());
    search.open.pop_back();
    const std::size_t others = search.open.size();
    if (!(search.cutoff > goal.checked_above)) visit.checker = nullptr;
    if (visit.checker != nullptr) visit.checker->open(visit.node);
    process(relaxation, rules, visit);
    if (visit.checker != nullptr) visit.checker->close();
    if (search.open.size() > others) visit.stays = std::max(visit.stays, 1);
    if (search.cutoff < cutoff) last_solution = search.nodes;
    if (search.unbounded() || (goal.aim == Aim::any_point && !search.solutions.empty())) search.open.clear();
  }
}

}  // namespace nasp
