#include "core/contest/least_regret.hpp"

namespace nasp {
namespace {

double regret_of(const Assessment& corner) { return corner.standing.regret; }

/// Moves strategies by this share of the way from `from` to `to`.
void shift(Strategies& strategies, double share, const Strategies& from, const Strategies& to) {
  for (std::size_t i = 0; i < strategies.size(); ++i) {
    add_scaled(strategies[i][0].values, share, to[i][0].values);
    add_scaled(strategies[i][0].values, -share, from[i][0].values);
  }
}

/// The point this many times as far from the centre as the corner, or the nearest within the bounds.
Assessment along(Contest& contest, const Strategies& centre, const Assessment& corner, double times) {
  Strategies moved = centre;
  shift(moved, times, centre, corner.standing.strategies);
  for (int i = 0; i < length(moved); ++i) {
    auto value = moved[i][0].values.begin();
    for (const Variable& variable : contest.variables(i)) {
      *value = std::clamp(*value, variable.bounds.lower, variable.bounds.upper);
      ++value;
    }
  }
  return {contest, std::move(moved)};
}

std::vector<Assessment> simplex_at(Contest& contest, const Strategies& start, double size) {
  std::vector<Assessment> corners{{contest, start}};
  for (int i = 0; i < length(start); ++i) {
    for (int v = 0; v < length(contest.variables(i)); ++v) {
      const auto [lower, upper] = contest.variables(i)[v].bounds;
      Strategies moved = start;
      double& value = moved[i][0].values[v];
      value =
          std::clamp(value + (upper - value >= std::min(size, value - lower) ? size : -size), lower, upper);
      if (lower < upper) corners.emplace_back(contest, std::move(moved));
    }
  }
  return corners;
}

}  // namespace

Assessment least_regret(Contest& contest, const Strategies& start, double size, double enough) {
  constexpr int steps_of_each = 15;
  std::vector<Assessment> corners = simplex_at(contest, start, size);
  const int others = length(corners) - 1;
  for (int steps = 0;; ++steps) {
    std::ranges::stable_sort(corners, {}, regret_of);
    const double least = regret_of(corners.front());
    Assessment& worst = corners.back();
    if (least <= enough || regret_of(worst) <= (1 + tol::least_size) * least ||
        steps == steps_of_each * (others + 2))
      return corners.front();
    const Strategies best = corners.front().standing.strategies;
    Strategies centre = best;
    for (int k = 1; k < others; ++k) shift(centre, 1.0 / others, best, corners[k].standing.strategies);
    Assessment next = along(contest, centre, worst, -1);
    if (regret_of(next) < least) {
      next = std::ranges::min(next, along(contest, centre, worst, -2), {}, regret_of);
    } else if (regret_of(next) >= regret_of(corners[others - 1])) {
      next = along(contest, centre, worst, regret_of(next) < regret_of(worst) ? -0.5 : 0.5);
    }
    if (regret_of(next) < regret_of(worst)) {
      worst = std::move(next);
    } else {
      for (int k = 1; k <= others; ++k) corners[k] = along(contest, best, corners[k], 0.5);
    }
  }
}

}  // namespace nasp
