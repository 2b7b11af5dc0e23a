#include "core/contest/rounds.hpp"

#include <bit>

#include "core/base/random.hpp"
#include "core/contest/least_regret.hpp"
#include "core/contest/sampled_game.hpp"

namespace nasp {
namespace {

/// Under great effort, turns end once the regret rises after so many.
constexpr int least_turns = 5;
constexpr double great_effort = 15'000;
constexpr int most_turns = 16;
constexpr int most_descents = 10;
/// Mixing starts from so many of a leader's last turns.
constexpr int turns_kept = 3;
/// A sample that goes unplayed for more rounds is dropped. That can lead round in circles, so it ends
/// after a while.
constexpr int most_idle = 6;
constexpr int last_dropping = 200;
constexpr int rounds_to_polish = 4;
/// A leader gets a new sample if it has this share of the largest regret.
constexpr double share_of_regret = 0.1;

bool has_followers(std::span<const Variable> variables) {
  return std::ranges::count(variables, Variable::of_leader, &Variable::follower) < length(variables);
}

Interval span_of(std::span<const Sample> samples, std::size_t variable) {
  Interval span{infinity, -infinity};
  for (const Sample& sample : samples)
    span = {std::min(span.lower, sample.point.values[variable]),
            std::max(span.upper, sample.point.values[variable])};
  return span;
}

}  // namespace

/// Notes the strategies of a round, and whether they are good enough to be the answer.
bool Rounds::ends_with(const Standing& standing, double enough) {
  regret_ = standing.regret;
  if (regret_ < state_.best.regret) state_.best = standing;
  if (regret_ <= enough) state_.found = standing;
  return regret_ <= enough;
}

/// It becomes the last sample. False if it was among them.
bool Rounds::add_sample(int leader, const SupportPoint& point) {
  std::vector<Sample>& samples = state_.samples[leader];
  const auto is_same = [&](const Sample& sample) {
    return gap_between(contest_.variables(leader), sample.point, point) <= tol::noise;
  };
  const bool is_new = std::erase_if(samples, is_same) == 0;
  samples.push_back({point, 0});
  return is_new;
}

bool Rounds::take_turns() {
  Strategies strategies;
  for (const std::vector<Sample>& samples : state_.samples)
    strategies.push_back({{1, samples.back().point.values}});
  bool has_moved = false;
  for (int i = 0; i < length(strategies); ++i) {
    const double cost = expected_costs(contest_, strategies)[i];
    const Optimum best = contest_.respond(strategies, std::array{Ask{i, strategies[i][0].values}}).front();
    if (std::isinf(best.cost) || best.cost >= cost - tol::cancellation) continue;
    strategies[i][0].values = best.values;
    has_moved = add_sample(i, {0, best.values}) || has_moved;
    if (length(state_.samples[i]) > turns_kept) state_.samples[i].erase(state_.samples[i].begin());
  }
  Assessment assessed(contest_, std::move(strategies));
  const bool circles =
      contest_.effort() > great_effort && state_.round >= least_turns && assessed.standing.regret > regret_;
  const bool is_last = ++state_.round == most_turns || !has_moved || circles;
  const double exact = std::min(tolerance_, tol::solved);
  if (is_last || assessed.standing.regret <= exact ||
      (state_.round > 1 && std::has_single_bit<unsigned>(state_.round)))
    assessed = polished(contest_, std::move(assessed));
  return !ends_with(assessed.standing, is_last ? tolerance_ : exact) && !is_last;
}

// Regret has many valleys. Every second descent starts where some leaders have gone to their best responses.
bool Rounds::lower_regret() {
  const Assessment best(contest_, state_.best.strategies);
  Strategies start = best.standing.strategies;
  const bool jumps = ++state_.round % 2 == 0;
  Random random(state_.round);
  for (int i = 0; i < length(start) && jumps; ++i) {
    const double share = random.unit();
    for (std::size_t v = 0; v < start[i][0].values.size(); ++v)
      start[i][0].values[v] =
          std::lerp(start[i][0].values[v], best.responses[i].values[v], std::min(1.0, 1.5 * share));
  }
  Assessment found = least_regret(contest_, start, (jumps ? 0.6 : 2.0) / state_.round, tolerance_);
  if (found.standing.regret <= tolerance_) found = polished(contest_, std::move(found));
  return !ends_with(found.standing, tolerance_) && state_.round < most_descents;
}

/// The best of the points that lie halfway from a tie to the next sample or bound, in one variable.
std::vector<double> Rounds::beside(const Strategies& strategies, int leader, const std::vector<double>& tie) {
  const std::span<const Variable> variables = contest_.variables(leader);
  std::vector<double> best = tie;
  double least = infinity;
  if (has_followers(variables)) return best;
  for (std::size_t v = 0; v < variables.size(); ++v) {
    Interval gap = variables[v].bounds;
    for (const Sample& sample : state_.samples[leader]) {
      const double value = sample.point.values[v];
      if (std::abs(value - tie[v]) > tol::noise)
        gap = intersection(gap, value < tie[v] ? at_least(value) : at_most(value));
    }
    for (const double end : {gap.lower, gap.upper}) {
      if (variables[v].step != 0 || std::isinf(end) || end == tie[v]) continue;
      std::vector<double> point = tie;
      point[v] = (tie[v] + end) / 2;
      if (const double cost = cost_of(contest_, strategies, leader, point); cost < least)
        std::tie(least, best) = std::pair(cost, std::move(point));
    }
  }
  return best;
}

/// Adds the points that are played, and the best responses. False if none is new.
bool Rounds::add_samples(const Assessment& assessed, bool undercuts) {
  const auto& [strategies, responses, regrets, regret] = assessed.standing;
  bool has_grown = false;
  for (int i = 0; i < length(strategies); ++i) {
    const auto& [values, cost] = assessed.responses[i];
    for (Sample& sample : state_.samples[i]) sample.point.probability = 0;
    if (regrets[i] >= share_of_regret * max_norm(regrets) && std::isfinite(cost)) {
      const bool is_tie = undercuts && cost_of(contest_, strategies, i, values) > cost + regrets[i] / 2;
      has_grown = add_sample(i, {0, is_tie ? beside(strategies, i, values) : values}) || has_grown;
    }
    for (const SupportPoint& point : strategies[i]) has_grown = add_sample(i, point) || has_grown;
  }
  return has_grown;
}

/// Leaders who share a kink of their costs can push it along by a tiny step a round. If two have left the
/// samples that they had at first behind, they go on by many times that way at once.
void Rounds::leap() {
  constexpr double stride = 6;
  constexpr double widest_creep = 0.2;
  std::vector<std::vector<Sample>> moved = state_.samples;
  int creeping = 0;
  for (int i = 0; i < length(moved); ++i) {
    const std::span<const Variable> variables = contest_.variables(i);
    bool creeps = false;
    for (std::size_t v = 0; v < variables.size() && !has_followers(variables); ++v) {
      const Interval before = span_of(first_samples_[i], v);
      const Interval now = span_of(moved[i], v);
      const double drift = (now.lower + now.upper - before.lower - before.upper) / 2;
      if (variables[v].step != 0 || std::abs(drift) > widest_creep ||
          2 * std::abs(drift) <= std::max(now.upper - now.lower, before.upper - before.lower))
        continue;
      creeps = true;
      for (Sample& sample : moved[i]) {
        double& value = sample.point.values[v];
        value = std::clamp(value + stride * drift, variables[v].bounds.lower, variables[v].bounds.upper);
      }
    }
    creeping += creeps ? 1 : 0;
  }
  if (creeping >= 2) state_.samples = std::move(moved);
}

bool Rounds::mix(bool undercuts) {
  if (first_samples_.empty()) first_samples_ = state_.samples;
  const double precision = std::clamp(tol::nudge * state_.best.regret, tol::cancellation, tol::margin);
  Strategies strategies = sampled_equilibrium(contest_, state_.samples, precision);
  if (strategies.empty()) return false;
  for (std::vector<Sample>& samples : state_.samples) {
    for (Sample& sample : samples) ++sample.idle;
  }
  Assessment assessed(contest_, std::move(strategies));
  bool has_grown = add_samples(assessed, undercuts);
  if (++state_.round % rounds_to_polish == 0 || !has_grown || assessed.standing.regret <= 10 * tolerance_) {
    Assessment simple = polished(contest_, simplified(contest_, assessed, tolerance_));
    if (simple.standing.regret <= std::max(tolerance_, assessed.standing.regret / 2))
      has_grown = add_samples(assessed = std::move(simple), undercuts) || has_grown;
  }
  for (std::vector<Sample>& samples : state_.samples)
    std::erase_if(samples, [&](const Sample& sample) {
      return sample.idle > most_idle && state_.round <= last_dropping;
    });
  // The step after a leap finds the kink again.
  if (state_.round % (2 * in_step) == 0 && state_.round > 2 * in_step && state_.round <= last_dropping)
    leap();
  return !ends_with(assessed.standing, tolerance_) && has_grown && state_.round < 2 * contest_.most_points();
}

}  // namespace nasp
