#include "core/lp/active_set.hpp"

#include <numeric>
#include <utility>

#include "core/base/error.hpp"
#include "core/lp/evidence.hpp"
#include "core/lp/simplex.hpp"

namespace nasp {
namespace {

double inner(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add_cleanly(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t k = 0; k < y.size(); ++k) y[k] = plus_product(y[k], factor, x[k]);
}

void rotate(double cosine, double sine, std::span<double> kept, std::span<double> cleared) {
  for (std::size_t k = 0; k < kept.size(); ++k)
    cleared[k] = cosine * cleared[k] - sine * std::exchange(kept[k], cosine * kept[k] + sine * cleared[k]);
}

bool matters(Sum slope) { return std::abs(slope.beyond(tol::cancellation)) > tol::slope; }

const Polyhedron& within_memory(const Polyhedron& matrix) {
  if (std::ssize(matrix.rows) * std::ssize(matrix.columns) <= 100'000'000) return matrix;
  throw InputError(
      "a game with a quadratic leader needs a dense table for each player, and one would have over 1e8 "
      "cells");
}

}  // namespace

ActiveSet::ActiveSet(const Polyhedron& matrix, Precision precision)
    : Tableau(within_memory(matrix)), precision_(precision) {}

std::optional<LpStatus> ActiveSet::solve(const Bounds& bounds, std::span<const double> cost,
                                         const Hessian& hessian, Answer& answer) {
  Stop::poll();
  linear_ = cost;
  hessian_ = &hessian;
  // Rounding error grows with each pivot.
  if (pivots_ < 200 + 10 * rows_) {
    if (const auto status = attempt(bounds, answer)) return status;
  }
  refactor(basis());
  if (const auto status = attempt(bounds, answer)) return status;
  Simplex start(matrix_, {}, precision_);
  start.set_bounds(bounds);
  const LpStatus status = start.solve();
  answer = start.answer();
  if (status == LpStatus::infeasible) return status;
  std::copy(answer.activities.begin(), answer.activities.end(),
            std::copy(answer.values.begin(), answer.values.end(), values_.begin()));
  refactor(start.basis());
  return descend_from_feasible(bounds, answer);
}

std::vector<std::vector<double>> ActiveSet::free_directions(const Bounds& bounds) {
  if (pivots_ > 10) refactor(basis());
  set_ranges(bounds);
  const auto is_fixed = [&](int v) { return ranges_[v].lower == ranges_[v].upper; };
  for (int r = 0; r < rows_; ++r) {
    int best = -1;
    for (int j = 0; j < columns_ && is_fixed(basic_[r]); ++j) {
      if (!is_fixed(nonbasic_[j]) && std::abs(cell(r, j)) > (best < 0 ? tol::pivot : std::abs(cell(r, best))))
        best = j;
    }
    if (best >= 0) pivot(r, best);
  }
  std::vector<std::vector<double>> directions;
  for (int j = 0; j < columns_; ++j) {
    if (is_fixed(nonbasic_[j])) continue;
    std::vector<double>& move = directions.emplace_back(edge(j));
    for (const int v : basic_) move[v] = is_fixed(v) ? 0 : move[v];
    normalize(move);
  }
  return directions;
}

std::optional<LpStatus> ActiveSet::attempt(const Bounds& bounds, Answer& answer) {
  set_ranges(bounds);
  // The dual method finds a feasible point near the last one, steered by that one's slopes.
  for (int j = 0; j < columns_; ++j) {
    const int v = nonbasic_[j];
    values_[v] = std::clamp(values_[v], ranges_[v].lower, ranges_[v].upper);
    steer(j, values_[v] == ranges_[v].upper ? -1 : 1);
  }
  place_basic_variables();
  const End start = dual_pivots();
  if (start.status != LpStatus::optimal)
    return Tableau::accepts(start, {matrix_, bounds, {}}, answer) ? start.status : std::nullopt;
  return descend_from_feasible(bounds, answer);
}

std::optional<LpStatus> ActiveSet::descend_from_feasible(const Bounds& bounds, Answer& answer) {
  const std::optional<LpStatus> status = descend();
  return status && accepts(*status, bounds, answer) ? status : std::nullopt;
}

void ActiveSet::refactor(const Basis& basis) {
  std::vector<double> point = values_;
  set_basis(basis);
  if (std::isfinite(dot(point, point).value)) values_ = std::move(point);
}

void ActiveSet::place_basic_variables() {
  std::vector<Term> others;
  for (int j = 0; j < columns_; ++j) {
    if (values_[nonbasic_[j]] != 0) others.push_back({j, values_[nonbasic_[j]]});
  }
  for (int r = 0; r < rows_; ++r) values_[basic_[r]] = dot(others, line(r)).beyond(tol::rounding);
}

void ActiveSet::compute_gradient() {
  gradient_.resize(columns_);
  gradient_sizes_.resize(columns_);
  for (int j = 0; j < columns_; ++j) {
    Sum slope{linear_[j], std::abs(linear_[j])};
    for (const auto& [other, entry] : hessian_->row(j)) {
      slope.value += entry * values_[other];
      slope.size += std::abs(entry) * (std::abs(values_[other]) + tol::least_size);
    }
    gradient_[j] = slope.beyond(tol::rounding);
    gradient_sizes_[j] = slope.size;
  }
}

Sum ActiveSet::slope_in(int column) const {
  const int own = nonbasic_[column];
  Sum slope = own < columns_ ? Sum{gradient_[own], gradient_sizes_[own]} : Sum();
  for (int r = 0; r < rows_; ++r) {
    if (basic_[r] >= columns_) continue;
    slope.value += gradient_[basic_[r]] * cell(r, column);
    slope.size += gradient_sizes_[basic_[r]] * std::abs(cell(r, column));
  }
  return slope;
}

std::vector<double> ActiveSet::edge(int column) const {
  std::vector<double> move(ranges_.size());
  move[nonbasic_[column]] = 1;
  for (int r = 0; r < rows_; ++r) move[basic_[r]] = cell(r, column);
  return move;
}

/// The held column along which the function falls fastest; or -1.
int ActiveSet::steepest_column() {
  price(gradient_);
  const std::span<double> slopes = line(rows_);
  while (true) {
    int column = -1;
    double steepest = tol::slope;
    for (int j = 0; j < columns_; ++j) {
      if (std::abs(slopes[j]) <= steepest || released_[nonbasic_[j]] != 0 || !can_move(j, -slopes[j]))
        continue;
      steepest = std::abs(slopes[j]);
      column = j;
    }
    if (column < 0 || matters({slopes[column], slope_in(column).size})) return column;
    slopes[column] = 0;
  }
}

std::optional<LpStatus> ActiveSet::descend() {
  face_.clear();
  released_.assign(ranges_.size(), 0);
  compute_gradient();
  // Those that could move at the last point are likely to again, and need no pricing.
  for (int j = 0; j < columns_; ++j) {
    if (released_[nonbasic_[j]] == 0 && can_move(j, 1) && can_move(j, -1) && matters(slope_in(j)) &&
        !release(j))
      return LpStatus::unbounded;
  }
  bool is_exact = false;
  for (int left = 100 + 10 * length(ranges_); left > 0; --left) {
    if (left % 64 == 0) Stop::poll();
    if (const int column = steepest_column(); column >= 0) {
      if (!release(column)) return LpStatus::unbounded;
      is_exact = false;
      continue;
    }
    if (std::exchange(is_exact, true)) return LpStatus::optimal;
    // A Newton step takes out the rounding error of the steps so far.
    place_basic_variables();
    compute_gradient();
    if (face_.empty()) continue;
    for (const Direction& direction : face_)
      add_scaled(values_, -inner(gradient_, direction.move), direction.move);
    compute_gradient();
  }
  return std::nullopt;
}

/// Lets a column move too, and goes to a stationary point of that face or of a smaller one. False on a ray.
bool ActiveSet::release(int column) {
  std::vector<double> move = edge(column);
  released_[nonbasic_[column]] = 1;
  for (const Direction& other : face_) {
    if (const double overlap = inner(other.bend, move); overlap != 0) add_cleanly(move, -overlap, other.move);
  }
  if (inner(gradient_, move) > 0) std::transform(move.begin(), move.end(), move.begin(), std::negate());
  while (true) {
    normalize(move);
    const std::vector<Sum> bend = hessian_->times(move);
    const double curvature = dot(bend, move).beyond(tol::solved);
    double step = curvature > tol::curvature ? std::max(0.0, -inner(gradient_, move) / curvature) : infinity;
    const int stopped = blocker(move, step);
    if (step == infinity) {
      // Along a ray whose costs cancel, the point is as stationary as it can be.
      const Sum slope{inner(gradient_, move), dot(gradient_sizes_, move).size};
      ray_ = std::move(move);
      return slope.beyond(tol::data) == 0;
    }
    add_scaled(values_, step, move);
    for (int j = 0; j < columns_; ++j) {
      gradient_[j] += step * bend[j].value;
      gradient_sizes_[j] += step * bend[j].size;
    }
    if (stopped < 0) {
      const double unit = std::sqrt(curvature);
      for (double& rate : move) rate /= unit;
      Direction& added = face_.emplace_back(Direction{std::move(move), {}});
      for (const Sum& entry : bend) added.bend.push_back(entry.value / unit);
      return true;
    }
    values_[stopped] = move[stopped] > 0 ? ranges_[stopped].upper : ranges_[stopped].lower;
    hold(stopped);
    // If the face moves that variable too, a blend of the two keeps it at its bound and goes on falling.
    const std::optional<Direction> other = take_from_face(stopped);
    if (!other) return true;
    add_cleanly(move, -move[stopped] / other->move[stopped], other->move);
    move[stopped] = 0;
  }
}

/// The variable that first meets a bound, or -1 if none does within `step`. Shortens the step to that. Of
/// those that are as near but for noise, Harris's rule takes the fastest.
int ActiveSet::blocker(std::span<const double> move, double& step) const {
  const auto room = [&](int v) {
    return std::max(0.0, ((move[v] > 0 ? ranges_[v].upper : ranges_[v].lower) - values_[v]) / move[v]);
  };
  double limit = infinity;
  for (int v = 0; v < length(move); ++v) {
    if (std::abs(move[v]) > tol::pivot)
      limit = std::min(limit, room(v) + tol::accumulated / std::abs(move[v]));
  }
  if (step <= limit) return -1;
  int chosen = -1;
  for (int v = 0; v < length(move); ++v) {
    if (std::abs(move[v]) > (chosen < 0 ? tol::pivot : std::abs(move[chosen])) && room(v) <= limit)
      chosen = v;
  }
  step = room(chosen);
  return chosen;
}

void ActiveSet::hold(int variable) {
  released_[variable] = 0;
  const auto row = static_cast<int>(std::find(basic_.begin(), basic_.end(), variable) - basic_.begin());
  int best = -1;
  for (int j = 0; j < columns_ && row < rows_; ++j) {
    if (released_[nonbasic_[j]] != 0 && std::abs(cell(row, j)) > (best < 0 ? 0 : std::abs(cell(row, best))))
      best = j;
  }
  if (best < 0) return;
  released_[nonbasic_[best]] = 0;
  pivot(row, best);
}

/// Turns the face's directions until only one moves the variable, and removes that one.
std::optional<ActiveSet::Direction> ActiveSet::take_from_face(int variable) {
  Direction* mover = nullptr;
  for (Direction& direction : face_) {
    double& rate = direction.move[variable];
    if (rate != 0 && std::abs(rate) > tol::solved * max_norm(direction.move)) {
      if (mover == nullptr) {
        mover = &direction;
        continue;
      }
      const double norm = std::hypot(mover->move[variable], rate);
      const double cosine = mover->move[variable] / norm;
      const double sine = rate / norm;
      rotate(cosine, sine, mover->move, direction.move);
      rotate(cosine, sine, mover->bend, direction.bend);
    }
    rate = 0;
  }
  if (mover == nullptr) return std::nullopt;
  std::swap(*mover, face_.back());
  Direction taken = std::move(face_.back());
  face_.pop_back();
  return taken;
}

bool ActiveSet::accepts(LpStatus status, const Bounds& bounds, Answer& answer) {
  if (status == LpStatus::unbounded) compute_gradient();
  const Lp lp{matrix_, bounds, gradient_, precision_ == Precision::careful, gradient_sizes_};
  if (!accept_point(lp, std::span(values_).first(columns_), answer)) return false;
  if (status == LpStatus::unbounded) {
    return accept_ray(lp, std::span(ray_).first(columns_), answer) &&
           dot(hessian_->times(answer.ray), answer.ray).beyond(tol::solved) <= 0;
  }
  std::vector<double> duals(rows_);
  for (int j = 0; j < columns_; ++j) {
    if (nonbasic_[j] >= columns_ && released_[nonbasic_[j]] == 0)
      duals[nonbasic_[j] - columns_] = cell(rows_, j);
  }
  if (accept_duals(lp, duals, answer)) return true;
  // A dual has the error of the slopes that it is the sum of, which may have cancelled. Ties are wider too.
  std::vector<double> row_sizes(columns_);
  for (int j = 0; j < columns_; ++j) row_sizes[j] = nonbasic_[j] < columns_ ? 0 : slope_in(j).size;
  for (int j = 0; j < columns_; ++j) {
    if (nonbasic_[j] < columns_) continue;
    for (const Term& term : matrix_.row(nonbasic_[j] - columns_))
      gradient_sizes_[term.index] += row_sizes[j] * std::abs(term.coefficient);
  }
  for (double& size : gradient_sizes_) size *= 20;
  return accept_duals(lp, duals, answer);
}

}  // namespace nasp
