#include "core/contest/rounds.hpp"

#include "core/check/alone.hpp"
#include "core/contest/finite_game.hpp"
#include "core/contest/peaks.hpp"

namespace nasp {
namespace {

constexpr int most_turns = 16;
constexpr int most_mixtures = 200;
/// A sample that goes unplayed for more rounds is dropped.
constexpr int most_idle = 3;
constexpr double prior_share = 0.1;
constexpr double add_share = 0.1;
constexpr int every = 2;
constexpr double most_combinations = 50'000;

}  // namespace

Rounds::Tested Rounds::test(std::vector<Strategy> strategies) {
  std::vector<Ask> asks;
  for (int i = 0; i < length(strategies); ++i)
    asks.push_back({i, std::ranges::max(strategies[i], {}, &SupportPoint::probability).values});
  const std::vector<SupportPoint> played = combinations(strategies);
  const std::vector<std::vector<double>> costs = contest_.costs(played);
  std::vector<double> regrets(strategies.size());
  for (std::size_t k = 0; k < played.size(); ++k) {
    if (costs[k].empty()) std::ranges::fill(regrets, infinity);
    if (!costs[k].empty()) add_scaled(regrets, played[k].probability, costs[k]);
  }
  std::vector<Optimum> responses = contest_.respond(strategies, asks);
  for (std::size_t i = 0; i < regrets.size(); ++i) {
    if (regrets[i] < infinity) regrets[i] = std::max(0.0, regrets[i] - responses[i].cost);
  }
  const double largest = max_norm(regrets);
  return {{std::move(strategies), {}, std::move(regrets), largest}, std::move(responses)};
}

/// The better of some strategies and those at their peaks, which it notes in the state.
Rounds::Tested Rounds::polished(Tested rough, bool is_due) {
  const bool is_good = rough.standing.regret <= least_gain_;
  if (auto exact = is_due || is_good ? at_peaks(contest_, rough.standing.strategies) : std::nullopt) {
    Tested fine = test(std::move(*exact));
    if (fine.standing.regret <= rough.standing.regret + tol::accumulated) rough = std::move(fine);
  }
  regret_ = rough.standing.regret;
  if (regret_ < state_.best.regret) state_.best = rough.standing;
  if (regret_ <= least_gain_) state_.found = rough.standing;
  return rough;
}

/// False if the leader has it already. It then takes the new probability.
bool Rounds::add_sample(int leader, const SupportPoint& point) {
  std::vector<Sample>& samples = state_.samples[leader];
  const auto is_near = [](double a, double b) { return std::abs(a - b) <= tol::noise; };
  const bool is_known = std::erase_if(samples, [&](const Sample& sample) {
                          return std::ranges::equal(sample.point.values, point.values, is_near);
                        }) > 0;
  samples.push_back({point, 0});
  return !is_known;
}

bool Rounds::take_turns() {
  std::vector<Strategy> strategies;
  for (const std::vector<Sample>& samples : state_.samples)
    strategies.push_back({{1, samples.back().point.values}});
  bool has_moved = false;
  for (int i = 0; i < length(strategies); ++i) {
    const std::vector<double> costs = contest_.costs(combinations(strategies)).front();
    const Optimum best = contest_.respond(strategies, std::array{Ask{i, strategies[i][0].values}}).front();
    if (!std::isfinite(best.cost) || (!costs.empty() && best.cost >= costs[i] - least_gain_ / 2)) continue;
    strategies[i][0].values = best.values;
    has_moved = add_sample(i, {0, best.values}) || has_moved;
    std::vector<Sample>& samples = state_.samples[i];
    if (length(samples) > 3) samples.erase(samples.begin());
  }
  const auto round = static_cast<unsigned>(++state_.round);
  polished(test(std::move(strategies)), round > 1 && std::has_single_bit(round));
  return regret_ > least_gain_ && has_moved && state_.round < most_turns;
}

/// Empty if the finite game is too large.
std::vector<Strategy> Rounds::finite_play() {
  std::vector<Strategy> strategies;
  Probabilities prior;
  double count = 1;
  for (const std::vector<Sample>& samples : state_.samples) {
    Strategy& own = strategies.emplace_back();
    double total = 0;
    for (const Sample& sample : samples)
      total += own.emplace_back(sample.point).probability + prior_share / length(samples);
    prior.emplace_back();
    for (const SupportPoint& point : own)
      prior.back().push_back((point.probability + prior_share / length(samples)) / total);
    count *= length(samples);
  }
  if (count > most_combinations) return {};
  std::vector<std::vector<double>> costs = contest_.costs(combinations(strategies));
  double penalty = 1;
  for (const std::vector<double>& own : costs) penalty = std::max(penalty, 4 * max_norm(own));
  for (std::vector<double>& own : costs) own.resize(strategies.size(), penalty);
  const double precision = std::clamp(tol::nudge * state_.best.regret, tol::cancellation, tol::margin);
  const Probabilities found = finite_equilibrium(costs, prior, precision);
  for (std::size_t i = 0; i < strategies.size(); ++i) {
    for (std::size_t k = 0; k < found[i].size(); ++k) strategies[i][k].probability = found[i][k];
    std::erase_if(strategies[i], [](const SupportPoint& point) { return point.probability == 0; });
  }
  return strategies;
}

bool Rounds::mix() {
  std::vector<Strategy> strategies = finite_play();
  if (strategies.empty()) return false;
  const auto [standing, responses] = polished(test(std::move(strategies)), ++state_.round % every == 0);
  bool has_grown = false;
  for (int i = 0; i < length(responses); ++i) {
    for (Sample& sample : state_.samples[i]) sample = {{0, sample.point.values}, sample.idle + 1};
    for (const SupportPoint& point : standing.strategies[i]) has_grown = add_sample(i, point) || has_grown;
    const auto is_played = [&](const SupportPoint& point) { return point.values == responses[i].values; };
    if (standing.regrets[i] >= add_share * regret_ && std::isfinite(responses[i].cost) &&
        std::ranges::none_of(standing.strategies[i], is_played))
      has_grown = add_sample(i, {0, responses[i].values}) || has_grown;
    std::erase_if(state_.samples[i], [](const Sample& sample) { return sample.idle > most_idle; });
  }
  return regret_ > least_gain_ && has_grown && state_.round < most_mixtures;
}

}  // namespace nasp
