#include "core/prepare/integers.hpp"

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/lp/simplex.hpp"
#include "core/prepare/units.hpp"

namespace nasp {
namespace {

/// In a row with more digits, the lowest would pass for rounding error.
constexpr int most_digits = 24;

void add_pair(int column, bool follows, Lpcc& problem) {
  problem.pairs.push_back({Slack::of_column(column), Slack::of_column(column).upper(), follows});
}

/// The least value of a sum over the polyhedron, which is infinite if that is empty.
double least_of(const Polyhedron& lp, std::span<const Term> terms) {
  std::vector<double> cost(lp.columns.size());
  for (const Term& term : terms) cost[term.index] = term.coefficient;
  Simplex solver(lp, cost, {});
  const LpStatus status = solver.solve();
  return status == LpStatus::optimal      ? solver.objective()
         : status == LpStatus::infeasible ? infinity
                                          : -infinity;
}

/// In a row such as x <= M * build, a loose M would cost x its digits. This lowers it to twice what the other
/// rows let x reach, which leaves the row as it was at both values of the binary: tight or with room to
/// spare.
void tighten_row(int row, std::span<const std::uint8_t> is_binary, Polyhedron& lp) {
  const std::span<Term> terms =
      std::span(lp.entries).subspan(lp.row_ends[row] - lp.row(row).size(), lp.row(row).size());
  const auto big = std::max_element(terms.begin(), terms.end(), [](const Term& a, const Term& b) {
    return std::abs(a.coefficient) < std::abs(b.coefficient);
  });
  Interval& range = lp.rows[row];
  if (terms.size() < 2 || is_binary[big->index] == 0 || std::isinf(range.lower) == std::isinf(range.upper))
    return;
  const double sign = std::isinf(range.upper) ? 1 : -1;
  std::vector<Term> rest;
  for (const Term& term : terms) {
    if (term.index != big->index) rest.push_back({term.index, sign * term.coefficient});
  }
  if (std::abs(big->coefficient) < 1e3 * largest_coefficient(rest)) return;
  const auto [lower, upper] = lp.columns[big->index];
  const double strict = sign * big->coefficient > 0 ? lower : upper;
  double& end = sign > 0 ? range.lower : range.upper;
  const double needed = Sum{end - big->coefficient * strict, std::abs(end)}.beyond(tol::rounding);
  const double relief =
      2 * std::max(sign * needed - least_of(lp, rest), typical_size * largest_coefficient(rest));
  if (!(relief < std::abs(big->coefficient) * (upper - lower))) return;
  big->coefficient = std::copysign(relief / (upper - lower), big->coefficient);
  end = needed + big->coefficient * strict;
}

}  // namespace

Interval implied_range(const Polyhedron& lp, int column) {
  constexpr double loose = 64 * typical_size;
  Interval range = lp.columns[column];
  if (range.upper - range.lower <= loose) return range;
  const double least = least_of(lp, std::vector<Term>{{column, 1}});
  if (least == infinity) return exactly(std::clamp(0.0, range.lower, range.upper));
  range = {least, -least_of(lp, std::vector<Term>{{column, -1}})};
  return {range.lower, std::max(range.lower, range.upper)};
}

void add_integers(const Player& player, KktSystem& system) {
  Polyhedron& lp = system.problem.relaxation;
  const int rows = length(lp.rows);
  for (std::size_t v = 0; v < player.variables.size(); ++v) {
    const double step = player.variables[v].step;
    if (step == 0) continue;
    const int column = system.column_of[v];
    // Rounding outwards does no harm, and keeps a whole number that the LP has missed by a little.
    const Interval implied = implied_range(lp, column);
    Interval& range = lp.columns[column] = {step * std::floor(implied.lower / step),
                                            step * std::ceil(implied.upper / step)};
    const double steps = (range.upper - range.lower) / step;
    IntegerColumn& integer = system.problem.integers.emplace_back(
        IntegerColumn{column, step, range.lower, length(system.problem.pairs), {}, {}});
    if (!(steps < std::ldexp(1.0, most_digits))) {
      integer.complaint =
          fmt::format("player '{}': the bounds and constraints leave {} values to the integer variable '{}'",
                      player.name, std::isinf(steps) ? "endless" : "too many", player.variables[v].name);
      if (std::ldexp(step, most_digits) < typical_size) refuse(integer, "a step is lost in its size");
      continue;
    }
    if (steps == 1) {
      integer.base = 0;
      integer.digits = {{column, 1}};
      add_pair(column, /*follows=*/false, system.problem);
    }
    if (steps <= 1) continue;
    for (int worth = 1 << std::ilogb(steps); worth >= 1; worth /= 2) {
      const int digit = lp.add_column({0, typical_size});
      add_pair(digit, /*follows=*/!integer.digits.empty(), system.problem);
      integer.digits.push_back({digit, worth * step / typical_size});
    }
    std::vector<Term> row{{column, -1}};
    row.insert(row.end(), integer.digits.begin(), integer.digits.end());
    lp.add_row(row, exactly(-integer.base));
  }
  if (system.problem.integers.empty()) return;
  std::vector<std::uint8_t> is_binary(lp.columns.size());
  for (const IntegerColumn& integer : system.problem.integers)
    is_binary[integer.column] = integer.digits.size() == 1 ? 1 : 0;
  for (int row = 0; row < rows; ++row) tighten_row(row, is_binary, lp);
  lp.scale_rows();
}

const IntegerColumn* endless_integer(const Lpcc& problem) {
  const auto found = std::find_if(problem.integers.begin(), problem.integers.end(),
                                  [](const IntegerColumn& integer) { return integer.is_endless(); });
  return found == problem.integers.end() ? nullptr : &*found;
}

void refuse(const IntegerColumn& endless, const char* cause) {
  throw InputError(
      fmt::format("{}, and {}; give it bounds that are less than {} apart, or make it continuous",
                  endless.complaint, cause, 1 << most_digits));
}

double whole_distance(const Lpcc& problem, std::span<const double> ray, double distance) {
  double period = 0;
  for (const auto& integer : problem.integers) {
    if (ray[integer.column] == 0) continue;
    const double own = integer.step / std::abs(ray[integer.column]);
    int times = 1;
    while (times < 10'000 && std::abs(std::remainder(times * period / own, 1.0)) > tol::row) ++times;
    period = period == 0 ? own : times * period;
  }
  return period == 0 ? distance : period * std::ceil(distance / period);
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
