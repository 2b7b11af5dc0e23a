#include "core/lp/path.hpp"

#include <numeric>
#include <utility>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

std::unique_ptr<const Polyhedron> equations_of(std::span<const Product> entries, std::size_t size) {
  std::vector<std::vector<Term>> rows(size);
  for (const auto& [k, j, entry] : entries) rows[k].push_back({j, entry});
  Polyhedron matrix{std::vector<Interval>(size), {}, {}, {}};
  for (std::vector<Term>& row : rows) {
    combine(row);
    matrix.add_row(row, unrestricted);
  }
  return std::make_unique<const Polyhedron>(std::move(matrix));
}

}  // namespace

Path::Path(std::span<const Product> entries, std::vector<double> constants, int first_row)
    : size_(length(constants)),
      first_row_(first_row),
      equations_(equations_of(entries, constants.size())),
      constants_(std::move(constants)),
      ranges_(size_),
      factors_(*equations_),
      basis_(size_),
      basics_(size_),
      rates_(size_),
      limits_(size_),
      multiples_(size_),
      work_(size_) {
  restart();
}

void Path::restart() {
  places_.assign(first_row_, Place::between);
  places_.resize(size_, Place::loose);
  rests_.assign(size_, 0);
  std::fill(basics_.begin(), basics_.end(), 0);
  std::iota(basis_.begin(), basis_.end(), size_);
  slots_.assign(2 * basis_.size(), -1);
  std::iota(slots_.begin() + size_, slots_.end(), 0);
  factors_.factorize(basis_, 0);
}

/// Where the equations leave a program little freedom, its solution has about the basis in which all that can
/// move is loose. One factorization then saves a pivot for each equation.
void Path::loosen_all() {
  std::ranges::fill(slots_, -1);
  for (int k = 0; k < size_; ++k) {
    const bool is_idle = k < first_row_ && factors_.column(k).empty();
    places_[k] = ranges_[k].lower < ranges_[k].upper && !is_idle ? Place::loose : Place::lower;
    slots_[basis_[k] = number_of(basic_of(k))] = k;
  }
  factors_.factorize(basis_, tol::least_size);
  if (std::ranges::any_of(basis_, [&](int number) { return slots_[number] < 0; })) restart();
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

void Path::solve_work(std::span<double> multiples) {
  factors_.solve(work_, tol::accumulated);
  for (int r = 0; r < size_; ++r) multiples[slots_[basis_[r]]] = std::exchange(work_[r], 0);
  Stop::note_work(work_.size());
}

void Path::compute_basics() {
  work_ = constants_;
  for (int k = 0; k < size_; ++k) {
    if (rests_[k] == 0) continue;
    for (const auto& [row, entry] : factors_.column(number_of(k))) work_[row] += entry * rests_[k];
  }
  solve_work(basics_);
}

/// How the basic ones change while an entry that is not basic grows by `factor`.
void Path::solve_column(int entry, double factor, std::span<double> multiples) {
  for (const auto& [row, coefficient] : factors_.column(number_of(entry))) work_[row] += factor * coefficient;
  solve_work(multiples);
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
    const double speed = std::abs(rates[k]) * (shuffles ? tol::least_size + random_.unit() : 1);
    if (room > limit || speed <= fastest) continue;
    fastest = speed;
    chosen = k;
    step = room;
  }
  return chosen;
}

/// Makes the entry that `multiples_` are of basic in a slot, at a value. False if the basis turns singular.
bool Path::pivot(int slot, int entering, double value) {
  const double rate = rates_[slot] / multiples_[slot];
  if (rate != 0) add_scaled(rates_, -rate, multiples_);
  rates_[slot] = rate;
  basics_[slot] = value;
  const int position =
      static_cast<int>(std::ranges::find(basis_, number_of(basic_of(slot))) - basis_.begin());
  slots_[basis_[position]] = -1;
  slots_[basis_[position] = number_of(entering)] = slot;
  if (factors_.replace(position, basis_[position], -multiples_[slot])) return true;
  factors_.factorize(basis_, 0);
  return std::ranges::all_of(basis_, [&](int number) { return slots_[number] >= 0; });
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
    if (!pivot(k, other_of(k), start)) return End::lost;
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
  if (!pivot(other, other_of(k), start + sign * step)) return End::lost;
  solve_column(other_of(other), -1, multiples_);
  if (multiples_[k] == 0 || !pivot(k, other_of(other), rests_[other])) return End::lost;
  std::swap(slots_[number_of(other_of(k))], slots_[number_of(other_of(other))]);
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
  if (std::exchange(is_new_, false)) loosen_all();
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
  for (int left = 100 + 20 * size_, leg = 0; end == End::reached && left > 0; ++leg) {
    compute_basics();
    bool is_shifted = false;
    for (int k = 0; k < size_; ++k) {
      const auto [lower, upper] = limits_[k];
      const double excess = basics_[k] - std::clamp(basics_[k], lower, upper);
      // What two legs have not removed is the rounding error of this basis.
      rates_[k] = std::abs(excess) > (leg < 2 ? tol::cancellation : tol::row) ? excess : 0;
      is_shifted = is_shifted || rates_[k] != 0;
    }
    if (!is_shifted) return end;
    // Shifts that differ break all ties on the way.
    for (int k = 0; k < size_; ++k) {
      const auto [lower, upper] = limits_[k];
      const double inside = std::min(tol::nudge, (upper - lower) / 2) * (1 + random_.unit()) / 2;
      const double shifted = std::clamp(basics_[k], lower + inside, upper - inside);
      rates_[k] = basics_[k] - shifted;
      basics_[k] = shifted;
    }
    for (double rest = 1; --left > 0 && end == End::reached;) {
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

Path::End Path::look_ahead(int variable, double& room, double sign) {
  moving_ = variable;
  End end = End::reached;
  for (int pivots = 0; pivots < 100 + 10 * size_ && end == End::reached; ++pivots) {
    if (pivots > 0) compute_basics();
    solve_column(variable, sign, rates_);
    const double noise = tol::solved * std::max(1.0, max_norm(rates_));
    for (double& rate : rates_) rate = std::abs(rate) > noise ? rate : 0;
    room = infinity;
    const int k = first_blocker(rates_, room, /*shuffles=*/pivots > 10);
    if (k < 0 || room > std::max(tol::solved, tol::recomputed * std::abs(rests_[variable]))) return end;
    add_scaled(basics_, room, rates_);
    ranges_[variable] = exactly(rests_[variable] += sign * room);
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

void Path::refine(std::span<double> values) {
  work_ = constants_;
  for (int entry = 0; entry < 2 * size_; ++entry) {
    for (const auto& [row, coefficient] : factors_.column(number_of(entry)))
      work_[row] += coefficient * values[entry];
  }
  solve_work(multiples_);
  for (int k = 0; k < size_; ++k) values[basic_of(k)] += multiples_[k];
}

void Path::read_rates(std::span<double> rates) const {
  for (int k = 0; k < size_; ++k) {
    rates[basic_of(k)] = rates_[k];
    rates[other_of(k)] = k == moving_ ? 1 : 0;
  }
}

void Path::read_rates_with(int variable, std::span<double> rates) {
  solve_column(moving_ = variable, 1, rates_);
  read_rates(rates);
}

}  // namespace nasp
