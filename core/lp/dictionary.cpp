#include "core/lp/dictionary.hpp"

#include <numeric>
#include <utility>

#include "core/lp/tableau.hpp"

namespace nasp {

Dictionary::Dictionary(const Polyhedron& matrix)
    : matrix_(matrix),
      rows_(length(matrix.rows)),
      columns_(length(matrix.columns)),
      ranges_(columns_ + rows_),
      values_(ranges_.size()),
      slopes_(ranges_.size()),
      prices_(rows_),
      factors_(matrix),
      basic_(rows_),
      positions_(ranges_.size(), -1),
      norms_(ranges_.size(), 1),
      work_(rows_),
      rates_(ranges_.size()) {
  std::iota(basic_.begin(), basic_.end(), columns_);
  std::iota(positions_.begin() + columns_, positions_.end(), 0);
  unfixed_.reserve(ranges_.size());
  move_.reserve(ranges_.size());
  row_.reserve(ranges_.size());
}

void Dictionary::go_to(const Start& start) {
  values_ = start.values;
  if (basic_ == start.basic) return;
  basic_ = start.basic;
  refactor(tol::pivot);
}

std::vector<std::vector<double>> Dictionary::free_directions(const Bounds& bounds) {
  set_ranges(bounds);
  const auto is_fixed = [&](int v) { return ranges_[v].lower == ranges_[v].upper; };
  for (int v = 0; v < length(ranges_); ++v) {
    if (!is_basic(v) || !is_fixed(v)) continue;
    find_row(v);
    const auto best =
        std::ranges::max_element(row_, {}, [](Term term) { return std::abs(term.coefficient); });
    if (best != row_.end() && std::abs(best->coefficient) > tol::pivot)
      pivot(v, best->index, best->coefficient);
  }
  std::vector<std::vector<double>> directions;
  for (const int own : unfixed_) {
    if (is_basic(own)) continue;
    complete(move_ = {{own, 1}});
    std::vector<double>& direction = directions.emplace_back(ranges_.size());
    for (const auto& [v, rate] : move_) direction[v] = is_fixed(v) ? 0 : rate;
    normalize(direction);
  }
  return directions;
}

void Dictionary::set_ranges(const Bounds& bounds) {
  std::copy(bounds.rows.begin(), bounds.rows.end(),
            std::copy(bounds.columns.begin(), bounds.columns.end(), ranges_.begin()));
  unfixed_.clear();
  for (int v = 0; v < length(ranges_); ++v) {
    if (ranges_[v].lower != ranges_[v].upper) unfixed_.push_back(v);
  }
}

void Dictionary::refactor(double least) {
  factors_.factorize(basic_, least);
  std::fill(positions_.begin(), positions_.end(), -1);
  for (int r = 0; r < rows_; ++r) positions_[basic_[r]] = r;
}

void Dictionary::place_basic_variables() {
  // The second pass takes out the rounding error of the first.
  for (int pass = 0; pass < 2; ++pass) {
    bool is_missed = false;
    for (int r = 0; r < rows_; ++r) {
      Sum miss = dot(matrix_.row(r), values_);
      miss.add(-values_[columns_ + r]);
      work_[r] = miss.beyond(tol::last_digit);
      is_missed = is_missed || work_[r] != 0;
    }
    if (!is_missed) return;
    factors_.solve(work_, tol::rounding);
    for (int r = 0; r < rows_; ++r) values_[basic_[r]] = plus_product(values_[basic_[r]], 1, work_[r]);
  }
}

void Dictionary::complete(std::vector<Term>& move) {
  Stop::note_work(rows_);
  std::fill(work_.begin(), work_.end(), 0);
  for (const auto& [v, rate] : move) {
    for (const auto& [r, entry] : factors_.column(v)) work_[r] = plus_product(work_[r], rate, entry);
  }
  factors_.solve(work_, tol::cancellation);
  std::size_t count = move.size();
  move.resize(count + work_.size());
  for (int r = 0; r < rows_; ++r) {
    move[count] = {basic_[r], work_[r]};
    count += work_[r] != 0 ? 1 : 0;
  }
  move.resize(count);
}

void Dictionary::price_variable(int variable) {
  std::fill(prices_.begin(), prices_.end(), 0);
  prices_[positions_[variable]] = 1;
  factors_.solve_transposed(prices_, tol::cancellation);
}

void Dictionary::find_row(int variable) {
  price_variable(variable);
  row_.clear();
  const auto add = [&](int v, double price, double entry) {
    if (is_basic(v) || ranges_[v].lower == ranges_[v].upper) return;
    if (rates_[v] == 0) row_.push_back({v, 0});
    rates_[v] = plus_product(rates_[v], price, entry);
  };
  for (int r = 0; r < rows_; ++r) {
    if (prices_[r] == 0) continue;
    for (const auto& [j, entry] : matrix_.row(r)) add(j, prices_[r], entry);
    add(columns_ + r, prices_[r], -1);
  }
  for (auto& [v, rate] : row_) rate = std::exchange(rates_[v], 0);
}

void Dictionary::pivot(int leaving, int entering, double rate) {
  const int position = positions_[entering] = std::exchange(positions_[leaving], -1);
  basic_[position] = entering;
  if (!factors_.replace(position, entering, rate)) refactor(0);
}

int Dictionary::most_violated() const {
  int worst = -1;
  double largest = 0;
  for (const int v : basic_) {
    const double excess = std::max(values_[v] - ranges_[v].upper, ranges_[v].lower - values_[v]);
    if (excess <= tol::noise || (worst >= 0 && excess * excess <= largest * norms_[v])) continue;
    largest = excess * excess / norms_[v];
    worst = v;
  }
  return worst;
}

std::optional<LpStatus> Dictionary::dual_pivots() {
  for (const int v : unfixed_) {
    const double sign = values_[v] == ranges_[v].upper ? -1 : 1;
    slopes_[v] = sign * (std::max(0.0, sign * slopes_[v]) + tie_breaker(v));
  }
  std::fill(norms_.begin(), norms_.end(), 1);
  for (int left = 100 + 10 * length(ranges_); left > 0; --left) {
    const int leaving = most_violated();
    if (leaving < 0) return LpStatus::optimal;
    const double end = std::clamp(values_[leaving], ranges_[leaving].lower, ranges_[leaving].upper);
    const double excess = values_[leaving] - end;
    find_row(leaving);
    const auto [entering, rate] = dual_ratio_test(excess > 0 ? -1 : 1);
    // A row that is missed by little may be a rounded copy of another, and is left to a solver with more
    // slack.
    if (entering < 0)
      return std::abs(excess) > tol::margin ? std::optional(LpStatus::infeasible) : std::nullopt;
    const double price = slopes_[leaving] = slopes_[entering] / rate;
    for (const auto& [v, entry] : row_) slopes_[v] = plus_product(slopes_[v], -price, entry);
    complete(move_ = {{entering, 1}});
    const double step = -excess / rate;
    const double norm = norms_[leaving] / (rate * rate);
    for (const auto& [v, entry] : move_) {
      values_[v] += step * entry;
      norms_[v] = std::max(norms_[v], norm * entry * entry);
    }
    values_[leaving] = end;
    norms_[leaving] = 1;
    pivot(leaving, entering, rate);
  }
  return std::nullopt;
}

/// The term of the row that moves its variable in the direction `sign` at the least cost, or one of index -1.
/// Of those that are as cheap but for noise, Harris's rule takes the largest pivot.
Term Dictionary::dual_ratio_test(double sign) const {
  const auto helps = [&](Term term) {
    return std::abs(term.coefficient) > tol::pivot && can_move(term.index, sign * term.coefficient);
  };
  const auto price_of = [&](Term term) {
    return std::max(0.0, sign * slopes_[term.index] / term.coefficient);
  };
  double limit = infinity;
  for (const Term& term : row_) {
    if (helps(term) && price_of(term) < limit)
      limit = std::min(limit, price_of(term) + tol::noise / std::abs(term.coefficient));
  }
  Term chosen{-1, 0};
  for (const Term& term : row_) {
    if (std::abs(term.coefficient) > std::abs(chosen.coefficient) && helps(term) && price_of(term) <= limit)
      chosen = term;
  }
  return chosen;
}

}  // namespace nasp
