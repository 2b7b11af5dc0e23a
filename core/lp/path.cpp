#include "core/lp/path.hpp"

#include <numeric>

#include "core/base/stop.hpp"

namespace nasp {

Path::Path(std::span<const Product> entries, std::vector<double> constants, int first_row)
    : size_(length(constants)),
      first_row_(first_row),
      constants_(std::move(constants)),
      ranges_(size_),
      factors_(size_),
      basics_(size_),
      rates_(size_),
      limits_(size_),
      multiples_(size_),
      work_(size_) {
  const auto each_entry = [&](const auto& take) {
    for (int k = 0; k < size_; ++k) take(k < first_row_ ? size_ + k : k, Term{k, 1});
    for (const auto& [k, j, entry] : entries) take(j < first_row_ ? j : size_ + j, Term{k, -entry});
  };
  std::vector<int>& ends = columns_.row_ends;
  ends.resize(2 * constants_.size());
  each_entry([&](int column, Term /*term*/) { ++ends[column]; });
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0);
  columns_.entries.resize(entries.size() + constants_.size());
  each_entry([&](int column, Term term) { columns_.entries[ends[column]++] = term; });
  restart();
}

void Path::restart() {
  places_.assign(first_row_, Place::between);
  places_.resize(size_, Place::loose);
  rests_.assign(size_, 0);
  std::fill(basics_.begin(), basics_.end(), 0);
  factors_ = Factors(size_);
}

void Path::rest(int k, Place place, double value) {
  places_[k] = place;
  rests_[k] = value;
  set_limits(k);
}

void Path::set_limits(int k) {
  limits_[k] = places_[k] == Place::loose             ? ranges_[k]
               : ranges_[k].lower == ranges_[k].upper ? unrestricted
               : places_[k] == Place::between         ? exactly(0)
               : places_[k] == Place::lower           ? nonnegative
                                                      : at_most(0);
}

/// False if the basis has turned out to be singular.
bool Path::compute_basics() {
  if (factors_.replaced() > 40) {
    std::vector<std::span<const Term>> basis(size_);
    for (int k = 0; k < size_; ++k) basis[k] = columns_.row(basic_of(k));
    if (!factors_.factor(basis)) return false;
  }
  work_ = constants_;
  for (int k = 0; k < size_; ++k) {
    if (rests_[k] == 0) continue;
    for (const auto& [row, entry] : columns_.row(k)) work_[row] -= entry * rests_[k];
  }
  factors_.solve(work_, basics_);
  Stop::note_work(columns_.entries.size());
  return true;
}

/// How the basic ones change while a column that is not basic grows by `factor`.
void Path::solve_column(int column, double factor, std::span<double> multiples) {
  for (const auto& [row, entry] : columns_.row(column)) work_[row] -= factor * entry;
  factors_.solve(work_, multiples);
}

/// The basic one that first meets a limit, or -1 if none does within `step`. Shortens the step to that. Of
/// those that are as near but for noise, Harris's rule takes the fastest.
int Path::first_blocker(std::span<const double> rates, double& step, bool shuffles) {
  thread_local std::vector<Term> rooms;
  rooms.clear();
  double limit = infinity;
  for (int k = 0; k < size_; ++k) {
    if (std::abs(rates[k]) <= tol::cancellation) continue;
    const double room = std::max(0.0, room_of(k, rates[k]));
    if (room > limit || room == infinity) continue;
    rooms.push_back({k, room});
    limit = std::min(limit, room + tol::cancellation / std::abs(rates[k]));
  }
  if (step <= limit) return -1;
  int chosen = -1;
  double fastest = 0;
  for (const auto& [k, room] : rooms) {
    const double speed = std::abs(rates[k]) * (shuffles ? 1e-3 + random_.unit() : 1);
    if (room > limit || speed <= fastest) continue;
    fastest = speed;
    chosen = k;
    step = room;
  }
  return chosen;
}

/// Makes the column of `multiples_` basic in a slot, at a value.
void Path::pivot(int slot, double value) {
  const double rate = rates_[slot] / multiples_[slot];
  if (rate != 0) add_scaled(rates_, -rate, multiples_);
  rates_[slot] = rate;
  basics_[slot] = value;
  factors_.replace(slot, multiples_);
}

/// Notes that the basic one, which moves at this rate, has left the basis at its limit.
void Path::switch_over(int k, double rate) {
  if (places_[k] != Place::loose) return rest(k, Place::loose, 0);
  rate > 0 ? rest(k, Place::upper, ranges_[k].upper) : rest(k, Place::lower, ranges_[k].lower);
}

/// Lets a basic one stay at its limit. Its partner takes its place, or else moves until another is blocked,
/// and then both partners enter. A monotone problem has those pivots.
Path::End Path::unblock(int k) {
  const double sign = rates_[k] > 0 ? -1 : 1;
  const double start = rests_[k];
  solve_column(other_of(k), -1, multiples_);
  if (std::abs(multiples_[k]) > tol::noise * std::max(1.0, max_norm(multiples_))) {
    pivot(k, start);
    switch_over(k, -sign);
    return End::reached;
  }
  ray_.resize(size_);
  multiples_[k] = 0;
  for (int j = 0; j < size_; ++j) ray_[j] = std::abs(multiples_[j]) > tol::noise ? -sign * multiples_[j] : 0;
  const double far_end = sign > 0 ? ranges_[k].upper : ranges_[k].lower;
  double step = places_[k] == Place::loose ? infinity : std::abs(far_end - start);
  const int other = first_blocker(ray_, step, /*shuffles=*/false);
  if (step == infinity) {
    ray_.assign(2 * constants_.size(), 0);
    for (int j = 0; j < size_; ++j) ray_[basic_of(j)] = -sign * multiples_[j];
    ray_[other_of(k)] = sign;
    return End::ray;
  }
  add_scaled(basics_, step, ray_);
  if (other < 0) {
    rest(k, sign > 0 ? Place::upper : Place::lower, far_end);
    return End::reached;
  }
  pivot(other, start + sign * step);
  solve_column(other_of(other), -1, multiples_);
  if (multiples_[k] == 0) return End::lost;
  pivot(k, rests_[other]);
  factors_.exchange(k, other);
  std::swap(basics_[k], basics_[other]);
  std::swap(rates_[k], rates_[other]);
  switch_over(k, -sign);
  switch_over(other, ray_[other]);
  return End::reached;
}

// The basic ones are shifted to within their limits, and the path that takes the shift back is followed.
Path::End Path::solve(std::span<const Interval> ranges) {
  std::copy(ranges.begin(), ranges.end(), ranges_.begin());
  moving_ = -1;
  for (int k = 0; k < size_; ++k) {
    const auto [lower, upper] = ranges_[k];
    const bool leans_up = basics_[k] == 0 ? places_[k] == Place::upper : basics_[k] < 0;
    if (places_[k] == Place::loose) {
      set_limits(k);
    } else if (upper < infinity && (leans_up || lower == -infinity)) {
      rest(k, Place::upper, upper);
    } else {
      lower > -infinity ? rest(k, Place::lower, lower) : rest(k, Place::between, 0);
    }
  }
  End end = End::reached;
  for (int left = 100 + 20 * size_; end == End::reached && left > 0 && compute_basics();) {
    bool is_shifted = false;
    for (int k = 0; k < size_; ++k) {
      const auto [lower, upper] = limits_[k];
      const double excess = basics_[k] - std::clamp(basics_[k], lower, upper);
      rates_[k] = std::abs(excess) > (left == 100 + 20 * size_ ? tol::cancellation : tol::row) ? excess : 0;
      is_shifted = is_shifted || rates_[k] != 0;
    }
    if (!is_shifted) return end;
    // Shifts that differ break all ties on the way.
    for (int k = 0; k < size_; ++k) {
      const auto [lower, upper] = limits_[k];
      const double inside = std::min(1e-4, (upper - lower) / 2) * (1 + random_.unit()) / 2;
      const double shifted = std::clamp(basics_[k], lower + inside, upper - inside);
      rates_[k] = basics_[k] - shifted;
      basics_[k] = shifted;
    }
    for (double rest = 1; --left > 0 && end == End::reached && factors_.replaced() <= 100;) {
      double step = rest;
      const int k = first_blocker(rates_, step, /*shuffles=*/false);
      if (k < 0) break;
      add_scaled(basics_, step, rates_);
      rest -= step;
      end = unblock(k);
      if (end != End::ray || rest * std::abs(rates_[k]) > tol::noise) continue;
      // A limit that is missed by rounding error alone.
      rates_[k] = 0;
      end = End::reached;
    }
  }
  if (end == End::ray) return end;
  restart();
  return End::lost;
}

Path::End Path::look_ahead(int variable, double& room) {
  moving_ = variable;
  End end = End::reached;
  for (int pivots = 0; pivots < 100 + 10 * size_ && end == End::reached; ++pivots) {
    if ((pivots > 0 || factors_.replaced() > 40) && !compute_basics()) break;
    solve_column(variable, 1, rates_);
    const double noise = tol::solved * std::max(1.0, max_norm(rates_));
    for (double& rate : rates_) rate = std::abs(rate) > noise ? rate : 0;
    room = infinity;
    const int k = first_blocker(rates_, room, /*shuffles=*/pivots > 10);
    if (k < 0 || room > tol::solved) return end;
    add_scaled(basics_, room, rates_);
    ranges_[variable] = exactly(rests_[variable] += room);
    end = unblock(k);
  }
  room = 0;
  if (end == End::ray) return end;
  restart();
  return End::lost;
}

void Path::move(int variable, double value) {
  add_scaled(basics_, value - rests_[variable], rates_);
  ranges_[variable] = exactly(rests_[variable] = value);
}

void Path::read(double ahead, std::span<double> values) const {
  for (int k = 0; k < size_; ++k) {
    values[basic_of(k)] = basics_[k] + ahead * rates_[k];
    values[other_of(k)] = rests_[k];
  }
  if (moving_ >= 0) values[moving_] += ahead;
}

void Path::read_rates(std::span<double> rates) const {
  for (int k = 0; k < size_; ++k) {
    rates[basic_of(k)] = rates_[k];
    rates[other_of(k)] = k == moving_ ? 1 : 0;
  }
}

}  // namespace nasp
