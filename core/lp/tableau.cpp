#include "core/lp/tableau.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "core/lp/evidence.hpp"

namespace nasp {
namespace {

double violation(double value, Interval range) { return value - std::clamp(value, range.lower, range.upper); }

/// A variable that is at a loose bound takes digits from the small ones in its rows. It goes there only if it
/// must.
Interval without_loose_ends(Interval range) {
  constexpr double loose = 1e5;
  return {range.lower < -loose ? -infinity : range.lower, range.upper > loose ? infinity : range.upper};
}

/// The numbers below `count` that pass the test. `places` holds them. No branch depends on the test, as no
/// processor can guess where a tableau has its zeros.
template <class Test>
std::span<const int> places_where(int count, std::vector<int>& places, const Test& test) {
  std::size_t found = 0;
  for (int k = 0; k < count; ++k) {
    places[found] = k;
    found += test(k) ? 1 : 0;
  }
  return std::span(places).first(found);
}

// Wider registers give the same digits, as no sum is reordered or fused.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define NASP_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define NASP_WIDE
#endif

NASP_WIDE void add_line(std::span<double> target, double factor, std::span<const double> source) {
  for (std::size_t j = 0; j < target.size(); ++j) target[j] = plus_product(target[j], factor, source[j]);
}

NASP_WIDE double squared_norm(std::span<const double> line) {
  std::array<double, 8> sums{};
  std::size_t j = 0;
  for (; j + sums.size() <= line.size(); j += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += line[j + k] * line[j + k];
  }
  for (; j < line.size(); ++j) sums[0] += line[j] * line[j];
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace

bool Tableau::suits(const Polyhedron& matrix) {
  return std::ssize(matrix.rows) * std::ssize(matrix.columns) <= 250'000;
}

Tableau::Tableau(const Polyhedron& matrix)
    : matrix_(matrix),
      rows_(length(matrix.rows)),
      columns_(length(matrix.columns)),
      basic_(rows_),
      nonbasic_(columns_),
      ranges_(columns_ + rows_),
      row_places_(rows_ + 2),
      column_places_(columns_) {
  set_basis({});
}

void Tableau::set_basis(const Basis& basis) {
  cells_.assign((basic_.size() + 2) * nonbasic_.size(), 0);
  for (int r = 0; r < rows_; ++r) {
    for (const Term& term : matrix_.row(r)) line(r)[term.index] = term.coefficient;
  }
  std::iota(nonbasic_.begin(), nonbasic_.end(), 0);
  std::iota(basic_.begin(), basic_.end(), columns_);
  values_.assign(ranges_.size(), 0);
  at_upper_.assign(ranges_.size(), 0);
  cost_.clear();
  norms_.assign(basic_.size() + 2, 0);
  std::vector<int> leaving;
  for (int r = 0; r < length(basis.rows); ++r) {
    if (basis.rows[r] != place::basic) leaving.push_back(r);
    at_upper_[columns_ + r] = basis.rows[r] == place::at_upper ? 1 : 0;
  }
  // Multipliers come last and have one entry each, so going backwards keeps the tableau sparse for longest.
  for (int j = length(basis.columns) - 1; j >= 0; --j) {
    at_upper_[j] = basis.columns[j] == place::at_upper ? 1 : 0;
    if (basis.columns[j] != place::basic || leaving.empty()) continue;
    const auto best = std::max_element(leaving.begin(), leaving.end(), [&](int a, int b) {
      return std::abs(cell(a, j)) < std::abs(cell(b, j));
    });
    if (std::abs(cell(*best, j)) <= tol::pivot) continue;
    pivot(*best, j);
    leaving.erase(best);
  }
  pivots_ = 0;
}

Basis Tableau::basis() const {
  std::vector<std::uint8_t> places(ranges_.size(), place::basic);
  for (const int v : nonbasic_)
    places[v] = ranges_[v] == unrestricted ? place::at_zero
                : at_upper_[v] != 0        ? place::at_upper
                                           : place::at_lower;
  return {{places.begin(), places.begin() + columns_}, {places.begin() + columns_, places.end()}};
}

std::optional<LpStatus> Tableau::solve(const Lp& lp, Answer& answer) {
  // Rounding error grows with each pivot.
  if (pivots_ < 200 + 10 * rows_) {
    if (const auto status = attempt(lp, answer)) return status;
  }
  set_basis(basis());
  return attempt(lp, answer);
}

std::optional<LpStatus> Tableau::attempt(const Lp& lp, Answer& answer) {
  load(lp);
  End end = dual_pivots();
  if (end.status == LpStatus::optimal) end = primal_pivots();
  return accepts(end, lp, answer) ? end.status : std::nullopt;
}

/// Puts each non-basic variable at the bound that its cost favours. Where there is none, the dual method is
/// steered by another cost, and the primal method finishes the work.
void Tableau::load(const Lp& lp) {
  set_ranges(lp.bounds);
  const std::span<double> slopes = line(rows_);
  if (!std::equal(cost_.begin(), cost_.end(), lp.cost.begin(), lp.cost.end())) {
    cost_.assign(lp.cost.begin(), lp.cost.end());
    price(cost_);
  }
  for (int j = 0; j < columns_; ++j) {
    const int v = nonbasic_[j];
    const auto [lower, upper] = without_loose_ends(ranges_[v]);
    const bool leans_up = std::abs(slopes[j]) > tol::noise ? slopes[j] < 0 : at_upper_[v] != 0;
    const bool up = upper < infinity && (leans_up || lower == -infinity);
    const double sign = up ? -1 : lower == -infinity ? 0 : 1;
    at_upper_[v] = up ? 1 : 0;
    move(j, up ? upper : sign == 0 ? 0 : lower);
    steer(j, sign);
  }
}

void Tableau::set_ranges(const Bounds& bounds) {
  std::copy(bounds.rows.begin(), bounds.rows.end(),
            std::copy(bounds.columns.begin(), bounds.columns.end(), ranges_.begin()));
}

void Tableau::price(std::span<const double> cost) {
  const std::span<double> slopes = line(rows_);
  for (int j = 0; j < columns_; ++j) slopes[j] = nonbasic_[j] < columns_ ? cost[nonbasic_[j]] : 0;
  for (int r = 0; r < rows_; ++r) {
    if (basic_[r] < columns_ && cost[basic_[r]] != 0) add_scaled(slopes, cost[basic_[r]], line(r));
  }
}

void Tableau::steer(int column, double sign) {
  line(rows_ + 1)[column] =
      sign * (std::max(0.0, sign * cell(rows_, column)) + tie_breaker(nonbasic_[column]));
}

Tableau::End Tableau::dual_pivots() {
  for (int left = 100 + 10 * length(ranges_); left > 0; --left) {
    const int row = most_violated_row();
    if (row < 0) return {LpStatus::optimal};
    const int leaving = basic_[row];
    const double excess = violation(values_[leaving], ranges_[leaving]);
    const int column = dual_ratio_test(row, excess > 0 ? -1 : 1);
    // A row that is missed by little may be a rounded copy of another, and is left to a solver with more
    // slack.
    if (column < 0) return std::abs(excess) > tol::margin ? End{LpStatus::infeasible, row} : End{};
    move(column, values_[nonbasic_[column]] - excess / cell(row, column));
    at_upper_[leaving] = excess > 0 ? 1 : 0;
    values_[leaving] = excess > 0 ? ranges_[leaving].upper : ranges_[leaving].lower;
    pivot(row, column);
  }
  return {};
}

Tableau::End Tableau::primal_pivots() {
  for (int left = 100 + 10 * length(ranges_); left > 0; --left) {
    int column = -1;
    double steepest = tol::noise;
    for (const int j : movable_columns(rows_, -1, tol::noise)) {
      if (std::abs(cell(rows_, j)) <= steepest) continue;
      steepest = std::abs(cell(rows_, j));
      column = j;
    }
    if (column < 0) return {LpStatus::optimal};
    const int entering = nonbasic_[column];
    const double sign = cell(rows_, column) < 0 ? 1 : -1;
    const double far_end = sign > 0 ? ranges_[entering].upper : ranges_[entering].lower;
    double step = std::abs(far_end - values_[entering]);
    const int row = primal_ratio_test(column, sign, step);
    if (step == infinity) return {LpStatus::unbounded, column};
    move(column, row < 0 ? far_end : values_[entering] + sign * step);
    const int resting = row < 0 ? entering : basic_[row];
    const bool up = (row < 0 ? sign : sign * cell(row, column)) > 0;
    at_upper_[resting] = up ? 1 : 0;
    values_[resting] = up ? ranges_[resting].upper : ranges_[resting].lower;
    if (row >= 0) pivot(row, column);
  }
  return {};
}

/// The row whose bound is farthest from the point, in the space of the non-basic variables; or -1.
int Tableau::most_violated_row() {
  int worst = -1;
  double largest = -1;
  const auto excess_of = [&](int r) {
    const auto [lower, upper] = ranges_[basic_[r]];
    return std::max(lower - values_[basic_[r]], values_[basic_[r]] - upper);
  };
  for (const int r : places_where(rows_, row_places_, [&](int r) { return excess_of(r) > tol::noise; })) {
    const double excess = excess_of(r);
    if (excess * excess <= largest) continue;
    if (norms_[r] == 0) norms_[r] = 1 + squared_norm(line(r));
    if (excess * excess <= largest * norms_[r]) continue;
    largest = excess * excess / norms_[r];
    worst = r;
  }
  return worst;
}

/// Those that can move the row's variable in the direction `sign`, at a rate above `least`.
std::span<const int> Tableau::movable_columns(int row, double sign, double least) {
  const std::span<const double> rates = line(row);
  const auto large =
      places_where(columns_, column_places_, [&](int j) { return std::abs(rates[j]) > least; });
  std::size_t found = 0;
  for (const int j : large) {
    column_places_[found] = j;
    found += can_move(j, sign * rates[j]) ? 1 : 0;
  }
  return large.first(found);
}

/// The column that moves the row's variable in the direction `sign` at the least cost; or -1. Of those that
/// are as cheap but for noise, Harris's rule takes the largest pivot.
int Tableau::dual_ratio_test(int row, double sign) {
  thread_local std::vector<Term> prices;
  prices.clear();
  double limit = infinity;
  for (const int j : movable_columns(row, sign, tol::pivot)) {
    const double entry = sign * cell(row, j);
    const double price = std::max(0.0, cell(rows_ + 1, j) / entry);
    if (price > limit) continue;
    prices.push_back({j, price});
    limit = std::min(limit, price + tol::noise / std::abs(entry));
  }
  int chosen = -1;
  for (const auto& [j, price] : prices) {
    if (price <= limit && (chosen < 0 || std::abs(cell(row, j)) > std::abs(cell(row, chosen)))) chosen = j;
  }
  return chosen;
}

/// The row that stops the column first as it moves in the direction `sign`, or -1 if none does within `step`.
/// Shortens the step to that.
int Tableau::primal_ratio_test(int column, double sign, double& step) {
  const auto room = [&](int r) {
    const double rate = sign * cell(r, column);
    const Interval range = ranges_[basic_[r]];
    return std::max(0.0, ((rate > 0 ? range.upper : range.lower) - values_[basic_[r]]) / rate);
  };
  const auto moved =
      places_where(rows_, row_places_, [&](int r) { return std::abs(cell(r, column)) > tol::pivot; });
  double limit = infinity;
  for (const int r : moved) limit = std::min(limit, room(r) + 0.1 * tol::noise / std::abs(cell(r, column)));
  if (step <= limit) return -1;
  int chosen = -1;
  for (const int r : moved) {
    if ((chosen < 0 || std::abs(cell(r, column)) > std::abs(cell(chosen, column))) && room(r) <= limit)
      chosen = r;
  }
  step = room(chosen);
  return chosen;
}

void Tableau::move(int column, double value) {
  const double step = value - std::exchange(values_[nonbasic_[column]], value);
  for (int r = 0; r < rows_ && step != 0; ++r) values_[basic_[r]] += step * cell(r, column);
}

void Tableau::pivot(int row, int column) {
  const std::span<double> source = line(row);
  const double inverse = 1 / std::exchange(source[column], -1);
  const auto terms = places_where(columns_, column_places_, [&](int j) { return std::abs(source[j]) > 0; });
  for (const int j : terms) source[j] *= -inverse;
  for (const int r :
       places_where(rows_ + 2, row_places_, [&](int r) { return std::abs(cell(r, column)) > 0; })) {
    if (r == row) continue;
    const std::span<double> target = line(r);
    const double factor = std::exchange(target[column], 0);
    norms_[r] = 0;
    if (10 * length(terms) > columns_) {
      add_line(target, factor, source);
      continue;
    }
    for (const int j : terms) target[j] = plus_product(target[j], factor, source[j]);
  }
  norms_[row] = 0;
  std::swap(basic_[row], nonbasic_[column]);
  ++pivots_;
}

bool Tableau::accepts(End end, const Lp& lp, Answer& answer) {
  if (!end.status) return false;
  // The columns' part of this is a ray, and the rows' part is duals.
  evidence_.assign(ranges_.size(), 0);
  const auto of_rows = std::span(evidence_).subspan(columns_);
  if (end.status == LpStatus::unbounded) {
    const double sign = evidence_[nonbasic_[end.at]] = cell(rows_, end.at) < 0 ? 1 : -1;
    for (int r = 0; r < rows_; ++r) evidence_[basic_[r]] = sign * cell(r, end.at);
  } else {
    for (int j = 0; j < columns_; ++j) evidence_[nonbasic_[j]] = cell(end.at < 0 ? rows_ : end.at, j);
  }
  if (end.status == LpStatus::infeasible) {
    evidence_[basic_[end.at]] = -1;
    return accept_farkas_ray(lp, of_rows, answer);
  }
  return accept_point(lp, std::span(values_).first(columns_), answer) &&
         (end.status == LpStatus::optimal ? accept_duals(lp, of_rows, answer)
                                          : accept_ray(lp, std::span(evidence_).first(columns_), answer));
}

}  // namespace nasp
