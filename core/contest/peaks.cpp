#include "core/contest/peaks.hpp"

#include "core/lp/dense.hpp"
#include "core/model/working.hpp"

namespace nasp {
namespace {

/// Where each point goes if a spring holds it back, for one leader after another. A point stays exactly if it
/// is at a local optimum, and how far it goes is about linear in its slope, or in its distance from a kink.
/// Empty if some point has nowhere to go.
std::vector<Optimum> climb(Contest& contest, const Strategies& strategies) {
  constexpr double radius = 0.5;
  constexpr double pull = 1 / (typical_size * typical_size);
  std::vector<Ask> asks;
  for (int i = 0; i < length(strategies); ++i) {
    for (const SupportPoint& point : strategies[i]) asks.push_back({i, point.values, radius, pull});
  }
  std::vector<Optimum> peaks = contest.respond(strategies, asks);
  if (std::ranges::any_of(peaks, [](const Optimum& peak) { return std::isinf(peak.cost); })) peaks.clear();
  return peaks;
}

/// Strategies with their peaks.
struct Iterate {
  Iterate(Contest& contest, Strategies start)
      : strategies(std::move(start)), peaks(climb(contest, strategies)) {
    auto peak = peaks.begin();
    for (const Strategy& strategy : peaks.empty() ? std::span<const Strategy>() : strategies) {
      const double cost = peak->cost;
      double total = -1;
      for (const auto& [probability, values] : strategy) {
        for (std::size_t v = 0; v < values.size(); ++v) misses.push_back(peak->values[v] - values[v]);
        misses.push_back(typical_size * ((peak++)->cost - cost));
        total += probability;
      }
      misses.push_back(total);
    }
  }

  [[nodiscard]] double error() const {
    return peaks.empty() ? infinity : std::sqrt(dot(misses, misses).value);
  }

  /// The strategies with each point where it goes, and one point for each peak.
  [[nodiscard]] Strategies climbed(const Contest& contest) const {
    Strategies merged;
    auto peak = peaks.begin();
    for (Strategy strategy : strategies) {
      for (SupportPoint& point : strategy) point.values = (peak++)->values;
      merged.push_back(clustered(contest.variables(length(merged)), std::move(strategy), tol::nudge));
    }
    return merged;
  }

  Strategies strategies;
  std::vector<Optimum> peaks;
  std::vector<double> misses;  ///< All are 0 at a solution.
};

/// The numbers that Newton's method moves.
struct Unknown {
  int leader = 0;
  int point = 0;
  int variable = -1;  ///< Or the probability.
  Interval range;

  double& in(Strategies& strategies) const {
    SupportPoint& own = strategies[leader][point];
    return variable < 0 ? own.probability : own.values[variable];
  }
};

std::vector<Unknown> unknowns_of(const Contest& contest, const Strategies& strategies) {
  std::vector<Unknown> unknowns;
  for (int i = 0; i < length(strategies); ++i) {
    const std::span<const Variable> variables = contest.variables(i);
    for (int k = 0; k < length(strategies[i]); ++k) {
      if (strategies[i].size() > 1) unknowns.push_back({i, k, -1, {0, 1}});
      for (int v = 0; v < length(variables); ++v) {
        if (variables[v].step == 0 && variables[v].bounds.lower < variables[v].bounds.upper)
          unknowns.push_back({i, k, v, variables[v].bounds});
      }
    }
  }
  return unknowns;
}

/// The step of Newton's method, from differences. Empty if there is none.
std::vector<double> newton_step(Contest& contest, const Iterate& at, std::span<const Unknown> unknowns) {
  std::vector<double> jacobian(at.misses.size() * unknowns.size());
  std::vector<Strategies> nudged(unknowns.size(), at.strategies);
  std::vector<double> nudges(unknowns.size());
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    double& value = unknowns[j].in(nudged[j]);
    value += nudges[j] = value + tol::nudge > unknowns[j].range.upper ? -tol::nudge : tol::nudge;
  }
  contest.foresee(nudged);
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    const Iterate beside(contest, std::move(nudged[j]));
    if (beside.peaks.empty()) return {};
    for (std::size_t r = 0; r < at.misses.size(); ++r)
      jacobian[r * unknowns.size() + j] = (at.misses[r] - beside.misses[r]) / nudges[j];
  }
  return least_squares(jacobian, at.misses, tol::feasibility);
}

/// Goes a share of the step, but no farther than to where a probability runs out.
Strategies advanced(Strategies strategies, std::span<const Unknown> unknowns, std::span<const double> step,
                    double share) {
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    if (unknowns[j].variable < 0 && step[j] < 0)
      share = std::min(share, -unknowns[j].in(strategies) / step[j]);
  }
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    double& value = unknowns[j].in(strategies);
    value = std::clamp(value + share * step[j], unknowns[j].range.lower, unknowns[j].range.upper);
  }
  for (Strategy& strategy : strategies) {
    std::erase_if(strategy,
                  [](const SupportPoint& point) { return point.probability <= tol::tiny_probability; });
    double total = 0;
    for (const SupportPoint& point : strategy) total += point.probability;
    for (SupportPoint& point : strategy) point.probability /= total;
  }
  return strategies;
}

}  // namespace

std::optional<Strategies> at_peaks(Contest& contest, Strategies strategies) {
  constexpr int most_steps = 12;
  // A step takes a round of local responses for each unknown.
  constexpr double most_work = 800;
  Iterate at(contest, std::move(strategies));
  for (int steps = 0; steps < most_steps && at.error() < infinity; ++steps) {
    Strategies climbed = at.climbed(contest);
    if (points_of(climbed) < points_of(at.strategies)) {
      at = Iterate(contest, std::move(climbed));
      continue;
    }
    const std::vector<Unknown> unknowns = unknowns_of(contest, at.strategies);
    if (at.error() <= tol::noise || unknowns.empty() ||
        length(unknowns) * (length(unknowns) / 4.0 + combinations_of(at.strategies)) > most_work)
      break;
    const std::vector<double> step = newton_step(contest, at, unknowns);
    bool has_moved = false;
    for (const double share : {1.0, 1.0 / 3, 1.0 / 9}) {
      if (step.empty() || has_moved) break;
      Iterate next(contest, advanced(at.strategies, unknowns, step, share));
      has_moved = next.error() < at.error() * (1 - share / 4) || next.peaks.size() < at.peaks.size();
      if (has_moved) at = std::move(next);
    }
    if (!has_moved) break;
  }
  return at.error() <= tol::margin ? std::optional(at.climbed(contest)) : std::nullopt;
}

}  // namespace nasp
