#include "core/lp/active_set.hpp"

#include <numeric>
#include <utility>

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

/// Removes an entry, whose place the last one takes.
void remove_at(std::size_t place, auto& list) {
  std::swap(list[place], list.back());
  list.pop_back();
}

constexpr double far_step = 1e5;

bool matters(Sum slope) { return std::abs(slope.beyond(tol::cancellation)) > tol::slope; }

}  // namespace

ActiveSet::ActiveSet(const Polyhedron& matrix, Precision precision)
    : Dictionary(matrix),
      precision_(precision),
      gradient_(values_.size()),
      gradient_sizes_(values_.size()),
      bend_(values_.size()),
      bend_sizes_(values_.size()) {}

std::optional<LpStatus> ActiveSet::solve(const Bounds& bounds, std::span<const double> cost,
                                         const Hessian& hessian, Answer& answer) {
  Stop::note_work(1000 + matrix_.entries.size());
  linear_ = cost;
  hessian_ = &hessian;
  set_ranges(bounds);
  const auto is_within = [](double value, Interval range) {
    return range.lower <= value && value <= range.upper;
  };
  const bool is_feasible = std::equal(values_.begin(), values_.end(), ranges_.begin(), is_within);
  if (const auto status = is_feasible ? descend_from_feasible(bounds, answer) : attempt(bounds, answer))
    return status;
  if (!std::isfinite(dot(values_, values_).value)) std::fill(values_.begin(), values_.end(), 0);
  refactor(tol::pivot);
  if (const auto status = attempt(bounds, answer)) return status;
  Simplex feasible(matrix_, {}, precision_);
  feasible.set_bounds(bounds);
  const LpStatus status = feasible.solve();
  answer = feasible.answer();
  if (status == LpStatus::infeasible) return status;
  Start found{{}, answer.values};
  found.values.insert(found.values.end(), answer.activities.begin(), answer.activities.end());
  const Basis basis = feasible.basis();
  for (int v = 0; v < length(basis.columns) + length(basis.rows); ++v) {
    if (at_place(basis, v) == place::basic) found.basic.push_back(v);
  }
  go_to(found);
  return descend_from_feasible(bounds, answer);
}

std::optional<LpStatus> ActiveSet::attempt(const Bounds& bounds, Answer& answer) {
  // The dual method is steered by the slopes at the last point.
  compute_gradient();
  for (int v = 0; v < length(values_); ++v)
    values_[v] = std::clamp(values_[v], ranges_[v].lower, ranges_[v].upper);
  place_basic_variables();
  if (most_violated() < 0) return descend_from_feasible(bounds, answer);
  compute_slopes();
  const std::optional<LpStatus> status = dual_pivots();
  if (status == LpStatus::optimal) return descend_from_feasible(bounds, answer);
  return status && accept_farkas_ray({matrix_, bounds, {}}, prices_, answer) ? status : std::nullopt;
}

std::optional<LpStatus> ActiveSet::descend_from_feasible(const Bounds& bounds, Answer& answer) {
  const std::optional<LpStatus> status = descend();
  return status && accepts(*status, bounds, answer) ? status : std::nullopt;
}

void ActiveSet::compute_gradient() {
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

void ActiveSet::compute_slopes() {
  price([&](int v) { return gradient_[v]; }, tol::cancellation);
  for (const int v : unfixed_) {
    slopes_[v] = 0;
    if (is_basic(v)) continue;
    const Sum rate = rate_of(v);
    slopes_[v] = Sum{gradient_[v] + rate.value, gradient_sizes_[v] + rate.size}.beyond(tol::cancellation);
  }
}

/// Makes the move that of one non-basic variable.
Sum ActiveSet::slope_along_edge(int variable) {
  complete(move_ = {{variable, 1}});
  return along_move(gradient_, gradient_sizes_);
}

Sum ActiveSet::along_move(std::span<const double> slopes, std::span<const double> sizes) const {
  double value = 0;
  double size = 0;
  for (const auto& [v, rate] : move_) {
    value += slopes[v] * rate;
    size += sizes[v] * std::abs(rate);
  }
  return {value, size};
}

void ActiveSet::compute_bend() {
  for (const int j : bent_) bend_[j] = bend_sizes_[j] = 0;
  bent_.clear();
  for (const auto& [v, rate] : move_) {
    if (v >= columns_) continue;
    for (const auto& [j, entry] : hessian_->row(v)) {
      if (bend_sizes_[j] == 0) bent_.push_back(j);
      bend_[j] += entry * rate;
      bend_sizes_[j] += std::abs(entry * rate);
    }
  }
}

/// The held variable along which the function falls fastest, whose edge becomes the move; or -1.
int ActiveSet::steepest_variable() {
  compute_slopes();
  while (true) {
    int chosen = -1;
    double steepest = tol::slope;
    for (const int v : unfixed_) {
      if (std::abs(slopes_[v]) <= steepest || is_released_[v] != 0 || !can_move(v, -slopes_[v])) continue;
      steepest = std::abs(slopes_[v]);
      chosen = v;
    }
    if (chosen < 0) return chosen;
    const Sum slope = slope_along_edge(chosen);
    if (matters(slope) && can_move(chosen, -slope.value)) return chosen;
    slopes_[chosen] = 0;
  }
}

std::optional<LpStatus> ActiveSet::descend() {
  face_.clear();
  released_.clear();
  is_released_.assign(ranges_.size(), 0);
  compute_gradient();
  // Those that could move at the last point are likely to again, and need no pricing.
  for (const int v : unfixed_) {
    if (!is_basic(v) && can_move(v, 1) && can_move(v, -1) && is_released_[v] == 0 &&
        matters(slope_along_edge(v)) && !release(v))
      return LpStatus::unbounded;
  }
  bool is_exact = false;
  for (int left = 100 + 10 * length(ranges_); left > 0; --left) {
    if (const int variable = steepest_variable(); variable >= 0) {
      if (!release(variable)) return LpStatus::unbounded;
      is_exact = false;
      continue;
    }
    if (std::exchange(is_exact, true)) return LpStatus::optimal;
    // A Newton step takes out the rounding error of the steps so far.
    place_basic_variables();
    compute_gradient();
    if (!project(gradient_, tol::last_digit)) continue;
    move_by_weights();
    for (const auto& [v, rate] : move_) values_[v] += rate;
    compute_gradient();
  }
  return std::nullopt;
}

/// Sets the weights to Newton's step within the face, for this gradient. False if that is no step.
bool ActiveSet::project(std::span<const double> cost, double noise) {
  weights_.assign(released_.size(), 0);
  if (face_.empty()) return false;
  Stop::note_work(face_.size() * face_.size());
  price([&](int v) { return cost[v]; }, noise);
  reduced_.clear();
  for (const int v : released_) {
    Sum rate = rate_of(v);
    rate.add(cost[v]);
    reduced_.push_back(rate.beyond(noise));
  }
  for (const std::vector<double>& direction : face_) {
    if (const double overlap = inner(direction, reduced_); overlap != 0)
      add_cleanly(weights_, -overlap, direction);
  }
  return max_norm(weights_) > 0;
}

void ActiveSet::move_by_weights() {
  move_.clear();
  for (std::size_t k = 0; k < released_.size(); ++k) {
    if (weights_[k] != 0) move_.push_back({released_[k], weights_[k]});
  }
  complete(move_);
}

/// Scales the move by `sign` to a largest rate of 1, and clears rates that are rounding noise beside that.
void ActiveSet::normalize_move(double sign) {
  const double norm = largest_coefficient(move_);
  const double factor = sign / norm;
  std::erase_if(move_, [&](Term term) { return std::abs(term.coefficient) <= tol::recomputed * norm; });
  for (Term& term : move_) term.coefficient *= factor;
  for (double& weight : weights_) weight *= factor;
}

/// False if the move is conjugate to the face as it is.
bool ActiveSet::conjugate_again() {
  std::vector<double> last = weights_;
  const bool is_bent = project(bend_, tol::recomputed);
  add_cleanly(last, 1, weights_);
  weights_ = std::move(last);
  if (!is_bent) return false;
  move_by_weights();
  normalize_move(1);
  return true;
}

/// Lets a variable move too, whose edge is the move, and goes to a stationary point of that face or of a
/// smaller one. False on a ray.
bool ActiveSet::release(int variable) {
  if (!face_.empty()) compute_bend();
  const bool is_bent = project(bend_, tol::recomputed);
  is_released_[variable] = 1;
  released_.push_back(variable);
  weights_.push_back(1);
  for (std::vector<double>& direction : face_) direction.push_back(0);
  if (is_bent) move_by_weights();
  normalize_move(dot(move_, gradient_).value > 0 ? -1 : 1);
  for (int corrections = 0;;) {
    compute_bend();
    const Sum slope = along_move(gradient_, gradient_sizes_);
    const double curvature = bent_.empty() ? 0 : along_move(bend_, bend_sizes_).beyond(tol::solved);
    double step = curvature > tol::curvature ? std::max(0.0, -slope.value / curvature) : infinity;
    const auto [stopped, speed] = blocker(step);
    // What ends so long a step may be the error of the conjugation, which another one takes out.
    if (step > far_step && corrections++ < 2 && conjugate_again()) continue;
    // Along a ray whose costs cancel, the point is as stationary as it can be.
    if (step == infinity) return slope.beyond(tol::data) == 0;
    for (const auto& [v, rate] : move_) values_[v] += step * rate;
    for (const int j : bent_) {
      gradient_[j] += step * bend_[j];
      gradient_sizes_[j] += step * bend_sizes_[j];
    }
    if (stopped < 0) {
      add_scaled(face_.emplace_back(weights_.size()), 1 / std::sqrt(curvature), weights_);
      return true;
    }
    values_[stopped] = speed > 0 ? ranges_[stopped].upper : ranges_[stopped].lower;
    if (!hold(stopped)) return true;
    move_by_weights();
    normalize_move(1);
  }
}

/// The term of the move whose variable first meets a bound, or one of index -1 if none does within `step`.
/// Shortens the step to that. Of those that are as near but for noise, Harris's rule takes the fastest.
Term ActiveSet::blocker(double& step) const {
  const auto room = [&](Term term) {
    const auto [v, rate] = term;
    return std::max(0.0, rate > 0 ? ranges_[v].upper - values_[v] : values_[v] - ranges_[v].lower);
  };
  double limit = step;
  for (const Term& term : move_) {
    const double speed = std::abs(term.coefficient);
    const double reach = room(term) + tol::accumulated;
    if (speed > tol::pivot && reach < limit * speed) limit = reach / speed;
  }
  Term chosen{-1, tol::pivot};
  if (step <= limit) return chosen;
  for (const Term& term : move_) {
    const double speed = std::abs(term.coefficient);
    if (speed > std::abs(chosen.coefficient) && room(term) / speed <= limit) chosen = term;
  }
  step = room(chosen) / std::abs(chosen.coefficient);
  return chosen;
}

/// Goes over to the smaller face on which a variable stays as it is. If the face has moved that variable too,
/// the weights become a blend that keeps it at its bound and goes on falling, and the result is true.
bool ActiveSet::hold(int variable) {
  if (is_basic(variable)) price_variable(variable);
  reduced_.clear();
  for (const int v : released_)
    reduced_.push_back(is_basic(variable) ? rate_of(v).beyond(tol::cancellation) : v == variable ? 1 : 0);
  const auto place =
      std::ranges::max_element(reduced_, {}, [](double rate) { return std::abs(rate); }) - reduced_.begin();
  if (reduced_[place] == 0) return false;
  // The directions are turned until only one moves the variable.
  int mover = -1;
  double speed = 0;
  for (int d = 0; d < length(face_); ++d) {
    const double rate = dot(face_[d], reduced_).beyond(tol::solved);
    if (rate == 0 || std::abs(rate) <= tol::solved * max_norm(face_[d])) continue;
    const double norm = mover < 0 ? rate : std::hypot(speed, rate);
    if (mover < 0) mover = d;
    if (mover != d) rotate(speed / norm, rate / norm, face_[mover], face_[d]);
    speed = norm;
  }
  if (mover >= 0) {
    add_cleanly(weights_, -inner(weights_, reduced_) / speed, face_[mover]);
    remove_at(mover, face_);
  }
  is_released_[released_[place]] = 0;
  if (is_basic(variable)) pivot(variable, released_[place], reduced_[place]);
  remove_at(place, released_);
  remove_at(place, weights_);
  for (std::vector<double>& direction : face_) remove_at(place, direction);
  return mover >= 0 && max_norm(weights_) > 0;
}

bool ActiveSet::accepts(LpStatus status, const Bounds& bounds, Answer& answer) {
  if (status == LpStatus::unbounded) compute_gradient();
  const Lp lp{matrix_, bounds, std::span(gradient_).first(columns_), precision_ == Precision::careful,
              std::span(gradient_sizes_).first(columns_)};
  if (!accept_point(lp, std::span(values_).first(columns_), answer)) return false;
  if (status == LpStatus::unbounded) {
    std::vector<double> ray(values_.size());
    for (const auto& [v, rate] : move_) ray[v] = rate;
    return accept_ray(lp, std::span(ray).first(columns_), answer) &&
           dot(hessian_->times(answer.ray), answer.ray).beyond(tol::solved) <= 0;
  }
  std::vector<double> duals(rows_);
  for (int r = 0; r < rows_; ++r) {
    if (!is_basic(columns_ + r) && is_released_[columns_ + r] == 0) duals[r] = -prices_[r];
  }
  if (accept_duals(lp, duals, answer)) return true;
  // A dual has the error of the slopes that it is the sum of, which may have cancelled. Ties are wider too.
  std::vector<double> row_sizes(rows_);
  for (int r = 0; r < rows_; ++r)
    row_sizes[r] = is_basic(columns_ + r) ? 0 : slope_along_edge(columns_ + r).size;
  for (int r = 0; r < rows_; ++r) {
    for (const Term& term : matrix_.row(r))
      gradient_sizes_[term.index] += row_sizes[r] * std::abs(term.coefficient);
  }
  for (double& size : gradient_sizes_) size *= 20;
  return accept_duals(lp, duals, answer);
}

}  // namespace nasp
