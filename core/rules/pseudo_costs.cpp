#include "core/rules/pseudo_costs.hpp"

#include "core/check/ledger.hpp"
#include "core/rules/halves.hpp"

namespace nasp {

PseudoCosts::PseudoCosts(const Lpcc& problem, NodeSolver& solver, const Pairs& pairs, const Fixing& fixing)
    : problem_(problem),
      solver_(solver),
      pairs_(pairs),
      fixing_(fixing),
      means_(problem.pairs.size() + problem.integers.size()),
      is_link_(means_.size()) {
  std::vector<bool> links(problem.relaxation.columns.size());
  for (const IntegerFollower& follower : problem.followers) {
    for (const int column : std::span(follower.columns).subspan(follower.own())) links[column] = true;
  }
  for (int k = 0; k < length(problem.integers); ++k) {
    const IntegerColumn& integer = problem.integers[k];
    is_link_[integer.digits.size() == 1 ? integer.first_pair : length(problem.pairs) + k] =
        links[integer.column];
  }
}

void PseudoCosts::open(const Node& node) {
  const auto found = origins_.extract(check::hash_of(node));
  origin_ = found ? std::optional(found.mapped()) : std::nullopt;
}

void PseudoCosts::learn(Visit& visit) {
  if (origin_) record(origin_->move, std::min(visit.node.bound, visit.search.cutoff) - origin_->bound);
  origin_.reset();
}

void PseudoCosts::record(const Move& move, double gain) {
  if (!std::isfinite(gain)) return;
  const int side = move.half.side - first_zero;
  for (Mean* mean : {&means_[move.half.index].at(side), &overall_.at(side)})
    *mean = {mean->total + std::max(gain, 0.0) / move.distance, mean->count + 1};
}

std::vector<PseudoCosts::Split> PseudoCosts::splits(const Visit& visit) const {
  std::vector<Split> all;
  const auto add = [&](int index, double below, double to_first, double to_second) {
    const auto move = [&](std::uint8_t side, double distance) {
      const Mean& own = means_[index].at(side - first_zero);
      const Mean& mean = own.count > 0 ? own : overall_.at(side - first_zero);
      // The gain over a tiny distance is noise.
      distance = std::max(distance, tol::least_size);
      return Move{{index, side, below}, distance, distance * (mean.count > 0 ? mean.total / mean.count : 1)};
    };
    all.push_back({move(first_zero, to_first), move(second_zero, to_second)});
  };
  const Relaxed relaxed = relaxed_at(problem_, visit);
  for (int k = 0; k < length(problem_.pairs); ++k) {
    if (visit.node.encoding[k] != unsettled || pairs_.skips(k)) continue;
    const double first = relaxed.value(problem_.pairs[k].first);
    const double second = relaxed.value(problem_.pairs[k].second);
    if (std::min(first, second) > 0) add(k, 0, first, second);
  }
  for (int k = 0; k < length(problem_.integers); ++k) {
    const IntegerColumn& integer = problem_.integers[k];
    if (integer.digits.size() == 1) continue;
    const double value = relaxed.answer.values[integer.column];
    const double below = integer.step * std::floor(value / integer.step);
    if (std::abs(std::remainder(value / integer.step, 1.0)) > tol::row)
      add(length(problem_.pairs) + k, below, value - below, below + integer.step - value);
  }
  // Whole links settle a follower, however its own variables would be branched on.
  const auto is_other = [&](const Split& split) { return !is_link_[split[0].half.index]; };
  if (!std::ranges::all_of(all, is_other)) std::erase_if(all, is_other);
  return all;
}

bool PseudoCosts::survives(Move& move, Visit& visit) {
  Node half = visit.node;
  enter_half(problem_, move.half, half);
  --visit.budget;
  const LpStatus status = solver_.solve(half.encoding, half.limits, visit.implied);
  const double bound = status == LpStatus::infeasible ? infinity : solver_.objective();
  move.gain = std::min(bound, visit.search.cutoff) - visit.node.bound;
  record(move, move.gain);
  return bound < fixing_.highest_bound(visit.search.cutoff);
}

Verdict PseudoCosts::branch(const Move& first, const Move& second, Visit& visit) {
  const double bound = visit.node.bound;
  branch_on_half(problem_, first.half, visit);
  origins_[check::hash_of(visit.children(2)[0])] = {second, bound};
  origins_[check::hash_of(visit.children(2)[1])] = {first, bound};
  return Verdict::done;
}

Verdict PseudoCosts::enforce(Visit& visit) {
  constexpr int reliable = 2;  // So many gains of each half.
  constexpr int patience = 4;  // So many splits in a row may be no better.
  if (visit.unbounded) return Verdict::pass;
  learn(visit);
  std::vector<Split> all = splits(visit);
  if (all.empty()) return Verdict::pass;
  double most = 0;
  for (const Split& split : all) most = std::max({most, split[0].gain, split[1].gain});
  // A half that gains nothing must not hide what the other gains.
  const double least = most > 0 ? most / 100 : 1;
  const auto score = [&](const Split& split) {
    return std::pair(std::max(split[0].gain, least) * std::max(split[1].gain, least),
                     split[0].distance * split[1].distance);
  };
  const auto is_better = [&](const Split& a, const Split& b) { return score(a) > score(b); };
  std::stable_sort(all.begin(), all.end(), is_better);
  int best = 0;
  for (int k = 0; k < length(all) && k <= best + patience; ++k) {
    const std::array<Mean, 2>& means = means_[all[k][0].half.index];
    const bool is_known = std::min(means[0].count, means[1].count) >= reliable;
    for (const int side : {0, 1}) {
      if (is_known || survives(all[k].at(side), visit)) continue;
      // The closed half goes first, as its LP is solved and it has a nogood to teach. The dive goes on.
      visit.stays = 2;
      return branch(all[k].at(side), all[k].at(1 - side), visit);
    }
    if (is_better(all[k], all[best])) best = k;
  }
  const auto& [first, second] = all[best];
  return second.distance < first.distance ? branch(second, first, visit) : branch(first, second, visit);
}

}  // namespace nasp
