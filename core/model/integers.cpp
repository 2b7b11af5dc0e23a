#include "core/model/integers.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/lp/simplex.hpp"
#include "core/model/units.hpp"

namespace nasp {
namespace {

/// In a row with more digits, the lowest would pass for rounding error.
constexpr int most_digits = 24;

void add_pair(int column, bool follows, Lpcc& problem) {
  problem.pairs.push_back({Slack::of_column(column), Slack::of_column(column).upper(), follows});
}

}  // namespace

Interval rounded_inwards(Interval range, double step) {
  constexpr double error = 1e-9;
  return {step * std::ceil(range.lower / step - error) + 0.0, step * std::floor(range.upper / step + error)};
}

Interval implied_range(const Polyhedron& lp, int column) {
  constexpr double loose = 64 * typical_size;
  Interval range = lp.columns[column];
  if (range.upper - range.lower <= loose) return range;
  std::vector<double> cost(lp.columns.size());
  Simplex solver(lp, cost, {});
  for (const double sign : {1.0, -1.0}) {
    cost[column] = sign;
    solver.set_cost(cost);
    const LpStatus status = solver.solve();
    if (status == LpStatus::infeasible) return exactly(std::clamp(0.0, range.lower, range.upper));
    if (status == LpStatus::optimal) (sign > 0 ? range.lower : range.upper) = solver.values()[column];
  }
  return {range.lower, std::max(range.lower, range.upper)};
}

void add_integers(const Player& player, KktSystem& system) {
  Polyhedron& lp = system.problem.relaxation;
  for (std::size_t v = 0; v < player.variables.size(); ++v) {
    const double step = player.variables[v].step;
    if (step == 0) continue;
    const int column = system.column_of[v];
    // Rounding outwards does no harm, and keeps a whole number that the LP has missed by a little.
    const Interval implied = implied_range(lp, column);
    Interval& range = lp.columns[column] = {step * std::floor(implied.lower / step),
                                            step * std::ceil(implied.upper / step)};
    const double steps = (range.upper - range.lower) / step;
    if (!(steps < std::ldexp(1.0, most_digits))) {
      throw InputError(
          fmt::format("player '{}': the bounds and constraints leave {} values to the integer variable '{}'; "
                      "give it bounds that "
                      "are less than {} apart, or make it continuous",
                      player.name, std::isinf(steps) ? "endless" : "too many", player.variables[v].name,
                      1 << most_digits));
    }
    IntegerColumn& integer = system.problem.integers.emplace_back(
        IntegerColumn{column, step, range.lower, length(system.problem.pairs), {}});
    if (steps == 1) {
      integer.base = 0;
      integer.digits = {{column, 1}};
      add_pair(column, /*follows=*/false, system.problem);
    }
    if (steps <= 1) continue;
    for (double worth = power_of_two(steps); worth >= 1; worth /= 2) {
      const int digit = lp.add_column({0, typical_size});
      add_pair(digit, /*follows=*/!integer.digits.empty(), system.problem);
      integer.digits.push_back({digit, worth * step / typical_size});
    }
    std::vector<Term> row{{column, -1}};
    row.insert(row.end(), integer.digits.begin(), integer.digits.end());
    lp.add_row(row, exactly(-integer.base));
  }
}

void settle_digits(const Lpcc& problem, std::span<const double> values, Encoding& encoding) {
  for (const IntegerColumn& integer : problem.integers) {
    if (integer.digits.size() < 2) continue;
    const auto steps = static_cast<unsigned>(
        std::max(0L, std::lround((values[integer.column] - integer.base) / integer.step)));
    for (std::size_t k = 0; k < integer.digits.size(); ++k)
      encoding[integer.first_pair + k] =
          (steps >> (integer.digits.size() - 1 - k) & 1U) != 0 ? second_zero : first_zero;
  }
}

}  // namespace nasp
