#include "core/rules/pairs.hpp"

namespace nasp {

void settle(const Lpcc& problem, int pair, std::uint8_t side, Encoding& encoding) {
  encoding[pair] = side;
  const Slack held = problem.pairs[pair].first;
  const int neighbour = pair + (held.to_upper ? -1 : 1);
  if (side != first_zero || neighbour < 0 || neighbour >= length(encoding) ||
      encoding[neighbour] != unsettled)
    return;
  const Slack other = problem.pairs[neighbour].first;
  if (other.index == held.index && other.is_row == held.is_row && problem.bound(other) != problem.bound(held))
    encoding[neighbour] = second_zero;
}

std::uint8_t nearer_side(const Relaxed& relaxed, const Pair& pair) {
  return relaxed.value(pair.first) < relaxed.value(pair.second) ? first_zero : second_zero;
}

Verdict branch_on_pair(const Lpcc& problem, int pair, std::uint8_t first, Visit& visit) {
  std::vector<Node>& open = visit.search.open;
  settle(problem, pair, other_side(first), open.emplace_back(visit.node).encoding);
  settle(problem, pair, first, open.emplace_back(std::move(visit.node)).encoding);
  if (visit.checker != nullptr) visit.checker->branch_on_pair(pair, visit.children(2));
  return Verdict::done;
}

Verdict branch_on_next_pair(const Lpcc& problem, std::uint8_t first, Visit& visit) {
  const Encoding& encoding = visit.node.encoding;
  const auto pair =
      static_cast<int>(std::find(encoding.begin(), encoding.end(), unsettled) - encoding.begin());
  return pair == length(encoding) ? Verdict::pass : branch_on_pair(problem, pair, first, visit);
}

Pairs::Pairs(const Lpcc& problem, std::uint8_t usual, std::span<const IntegerColumn> whole)
    : problem_(problem), usual_(usual), skipped_(problem.pairs.size()) {
  for (const IntegerColumn& integer : whole) {
    if (integer.digits.size() > 1)
      std::fill_n(skipped_.begin() + integer.first_pair, integer.digits.size(), 1);
  }
}

int Pairs::most_violated(const Visit& visit) const {
  const Relaxed relaxed = relaxed_at(problem_, visit);
  const Encoding& encoding = visit.node.encoding;
  int chosen = -1;
  double largest = 0;
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] != unsettled || skipped_[k] != 0) continue;
    const double multiplier = relaxed.value(problem_.pairs[k].second);
    const double slack = relaxed.value(problem_.pairs[k].first);
    if (std::min(multiplier, slack) <= 0) continue;
    const double score = multiplier * slack * (visit.balance.empty() ? 1 : 1e-3 + visit.balance[k]);
    if (chosen < 0 || score > largest) {
      largest = score;
      chosen = k;
    }
  }
  for (int k = chosen; k > 0 && problem_.pairs[k].follows; --k) {
    if (encoding[k - 1] == unsettled) chosen = k - 1;
  }
  return chosen;
}

Verdict Pairs::enforce(Visit& visit) {
  const int k = most_violated(visit);
  if (k < 0) return Verdict::pass;
  const Pair& pair = problem_.pairs[k];
  const bool goes_nearer = usual_ == unsettled || pair.is_binary();
  return branch_on_pair(problem_, k, goes_nearer ? nearer_side(relaxed_at(problem_, visit), pair) : usual_,
                        visit);
}

}  // namespace nasp
