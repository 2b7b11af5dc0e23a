#include "core/lp/exact.hpp"

#include "core/base/error.hpp"
#include "core/lp/rational_lu.hpp"

namespace nasp {
namespace {

/// A number for each variable: the columns, and then the rows.
using Vector = std::vector<Rational>;

double rounded(const Rational& value) { return value.convert_to<double>(); }
double magnitude(const Rational& value) { return value.is_zero() ? 0 : std::abs(rounded(value)); }

/// A linear function of the variables, written in the non-basic ones.
struct Goal {
  Vector function;
  Vector slopes;
};

class ExactSimplex {
 public:
  ExactSimplex(const Lp& lp, const Basis& basis)
      : lp_(lp), columns_(length(lp.bounds.columns)), size_(columns_ + length(lp.bounds.rows)) {
    for (int r = 0; r < size_ - columns_; ++r) {
      RationalLu::Row& row = rows_.emplace_back();
      for (const Term& term : lp.matrix.row(r)) {
        if (term.coefficient != 0) row[term.index] = term.coefficient;
      }
    }
    cost_.assign(lp.cost.begin(), lp.cost.end());
    cost_.resize(size_);
    places_ = basis.columns;
    for (int j = length(places_); j < columns_; ++j)
      places_.push_back(lp.cost[j] < 0 ? place::at_upper : place::at_lower);
    places_.insert(places_.end(), basis.rows.begin(), basis.rows.end());
    places_.resize(size_, place::basic);
    for (int v = 0; v < size_; ++v) {
      const Interval given = range(v);
      lower_.push_back(std::isinf(given.lower) ? std::nullopt : std::optional<Rational>(given.lower));
      upper_.push_back(std::isinf(given.upper) ? std::nullopt : std::optional<Rational>(given.upper));
      if (!is_basic(v)) make_nonbasic(v, places_[v] == place::at_upper);
    }
  }

  LpStatus solve(Answer& answer) {
    // A basis that only rounding keeps from being singular would put the point anywhere.
    factor(/*cancellation=*/tol::solved);
    for (int pivots = 0; pivots < 1000 + 20 * size_; ++pivots) {
      Stop::poll();
      factor();
      locate();
      // One violated variable after another is brought within its bounds, and then the cost is lowered.
      const int broken = first_violated();
      const Goal goal = goal_of(broken < 0 ? cost_ : unit(broken, violation(broken).sign()));
      Vector edge;
      const int entering = improve(goal, /*by_index=*/pivots > 20 + size_, edge);
      if (entering >= 0) {
        if (step(entering, broken, edge)) continue;
        report_point(answer);
        report_ray(edge, answer);
        return LpStatus::unbounded;
      }
      if (broken < 0) {
        report_point(answer);
        report_slopes(goal, -1, answer);
        return LpStatus::optimal;
      }
      if (!is_noise(violation(broken), goal)) {
        report_slopes(goal, broken, answer);
        return LpStatus::infeasible;
      }
      (violation(broken) > 0 ? upper_ : lower_)[broken] = values_[broken];
    }
    throw NumericalError("an LP could not be decided, even in exact arithmetic");
  }

  [[nodiscard]] Basis basis() const {
    return {{places_.begin(), places_.begin() + columns_}, {places_.begin() + columns_, places_.end()}};
  }

 private:
  [[nodiscard]] Interval range(int v) const { return at_place(lp_.bounds, v); }
  [[nodiscard]] bool is_basic(int v) const { return places_[v] == place::basic; }
  [[nodiscard]] Vector unit(int v, int sign) const {
    Vector vector(size_);
    vector[v] = sign;
    return vector;
  }

  /// Makes a variable non-basic at the bound asked for, or else at the other, or at 0.
  void make_nonbasic(int v, bool at_upper) {
    places_[v] = upper_[v] && (at_upper || !lower_[v]) ? place::at_upper
                 : lower_[v]                           ? place::at_lower
                                                       : place::at_zero;
  }

  /// Factors the basic columns in the non-basic rows, and mends the basis if it is singular.
  void factor(double cancellation = 0) {
    std::vector<RationalLu::Row> kernel(rows_.size());
    for (int r = 0; r < length(rows_); ++r) {
      if (is_basic(columns_ + r)) continue;
      for (const auto& entry : rows_[r]) {
        if (is_basic(entry.first)) kernel[r].insert(entry);
      }
    }
    factors_ = RationalLu(std::move(kernel), columns_, cancellation);
    std::vector<bool> regular(size_);
    for (const RationalLu::Step& step : factors_.steps())
      regular[step.column] = regular[columns_ + step.row] = true;
    for (int v = 0; v < size_; ++v) {
      if (v >= columns_ && !regular[v]) places_[v] = place::basic;
      if (v < columns_ && !regular[v] && is_basic(v)) make_nonbasic(v, false);
    }
  }

  void locate() {
    Vector point(size_);
    for (int v = 0; v < size_; ++v) {
      if (!is_basic(v)) point[v] = (places_[v] == place::at_upper ? upper_ : lower_)[v].value_or(0);
    }
    values_ = completed(std::move(point));
  }

  [[nodiscard]] Rational activity(int row, const Vector& x) const {
    Rational sum;
    for (const auto& [column, entry] : rows_[row]) {
      if (!x[column].is_zero()) sum += entry * x[column];
    }
    return sum;
  }

  /// Fills in the basic variables that follow from the non-basic ones.
  [[nodiscard]] Vector completed(Vector x) const {
    Vector missing(rows_.size());
    for (const RationalLu::Step& step : factors_.steps())
      missing[step.row] = x[columns_ + step.row] - activity(step.row, x);
    Vector basics = factors_.solve(std::move(missing));
    for (const RationalLu::Step& step : factors_.steps()) x[step.column] = std::move(basics[step.column]);
    for (int r = 0; r < length(rows_); ++r) {
      if (is_basic(columns_ + r)) x[columns_ + r] = activity(r, x);
    }
    return x;
  }

  [[nodiscard]] Goal goal_of(Vector function) const {
    Vector slopes = function;
    // Adding a multiple of "row = its terms" leaves the function as it is.
    const auto shift = [&](int row, const Rational& multiple) {
      if (multiple.is_zero()) return;
      for (const auto& [column, entry] : rows_[row]) slopes[column] -= multiple * entry;
      slopes[columns_ + row] += multiple;
    };
    for (int r = 0; r < length(rows_); ++r) {
      if (is_basic(columns_ + r)) shift(r, -function[columns_ + r]);
    }
    const Vector duals = factors_.solve_transposed({slopes.begin(), slopes.begin() + columns_});
    for (int r = 0; r < length(rows_); ++r) shift(r, duals[r]);
    return {std::move(function), std::move(slopes)};
  }

  /// How much the goal at a point, or along an edge, can change with the last digits of the matrix.
  [[nodiscard]] double data_error(const Goal& goal, const Vector& x) const {
    double size = 0;
    for (int r = 0; r < length(rows_); ++r) {
      const double weight = magnitude(goal.slopes[columns_ + r] - goal.function[columns_ + r]);
      if (weight == 0) continue;
      for (const Term& term : lp_.matrix.row(r))
        size += weight * std::abs(term.coefficient) * magnitude(x[term.index]);
    }
    return tol::recomputed * size;
  }

  [[nodiscard]] static double gross(const Vector& a, const Vector& b) {
    double size = 0;
    for (std::size_t v = 0; v < a.size(); ++v) {
      if (!a[v].is_zero()) size += magnitude(a[v]) * magnitude(b[v]);
    }
    return size;
  }

  /// Whether the last digits of the matrix and the bounds can move the goal at the point by this much.
  [[nodiscard]] bool is_noise(const Rational& distance, const Goal& goal) const {
    return magnitude(distance) <= data_error(goal, values_) + tol::data * gross(goal.slopes, values_);
  }

  [[nodiscard]] bool is_flat(const Goal& goal, int v, const Vector& edge) const {
    return magnitude(goal.slopes[v]) <= data_error(goal, edge) + tol::data * gross(goal.function, edge);
  }

  /// Positive above the upper bound, and negative below the lower one.
  [[nodiscard]] Rational violation(int v) const {
    if (const auto& upper = upper_[v]; upper && values_[v] > *upper) return values_[v] - *upper;
    if (const auto& lower = lower_[v]; lower && values_[v] < *lower) return values_[v] - *lower;
    return 0;
  }

  [[nodiscard]] int first_violated() const {
    for (int v = 0; v < size_; ++v) {
      const double excess = is_basic(v) ? magnitude(violation(v)) : 0;
      if (excess > 0 && excess > data_error(goal_of(unit(v, 1)), values_)) return v;
    }
    return -1;
  }

  [[nodiscard]] bool can_lower(int v, const Rational& slope) const {
    const auto& limit = slope > 0 ? lower_[v] : upper_[v];
    return !slope.is_zero() && (!limit || values_[v] != *limit);
  }

  /// A variable along whose edge the goal falls, or -1. Taking them by index rules out cycles.
  int improve(const Goal& goal, bool by_index, Vector& edge) const {
    std::vector<std::pair<double, int>> candidates;
    for (int v = 0; v < size_; ++v) {
      if (can_lower(v, goal.slopes[v])) candidates.emplace_back(by_index ? 0 : -magnitude(goal.slopes[v]), v);
    }
    std::sort(candidates.begin(), candidates.end());
    for (const auto& [order, v] : candidates) {
      edge = completed(unit(v, -goal.slopes[v].sign()));
      if (!is_flat(goal, v, edge)) return v;
    }
    return -1;
  }

  /// Moves along the edge until a variable meets a bound. False if none does.
  bool step(int entering, int broken, Vector& edge) {
    std::vector<std::pair<Rational, int>> stops;
    for (int v = 0; v < size_; ++v) {
      if (edge[v].is_zero()) continue;
      const auto& limit = (edge[v] > 0) != (v == broken) ? upper_[v] : lower_[v];
      if (!limit) continue;
      const Rational distance = (*limit - values_[v]) / edge[v];
      // A violated variable whose turn has not come may get worse.
      if (distance >= 0 || broken < 0 || v < broken) stops.emplace_back(std::max(distance, Rational(0)), v);
    }
    std::sort(stops.begin(), stops.end());
    for (const auto& [distance, v] : stops) {
      if (v != entering && magnitude(edge[v]) <= data_error(goal_of(unit(v, 1)), edge)) {
        edge[v] = 0;
        continue;
      }
      places_[entering] = place::basic;
      make_nonbasic(v, (edge[v] > 0) != (v == broken));
      return true;
    }
    return false;
  }

  void split(const std::vector<double>& all, std::vector<double>& columns, std::vector<double>& rows) const {
    columns.assign(all.begin(), all.begin() + columns_);
    rows.assign(all.begin() + columns_, all.end());
  }

  void report_point(Answer& answer) const {
    std::vector<double> point;
    for (int v = 0; v < size_; ++v) {
      const Interval given = range(v);
      double& value = point.emplace_back(std::clamp(rounded(values_[v]), given.lower, given.upper));
      for (const double target : {given.lower, given.upper, std::clamp(0.0, given.lower, given.upper)}) {
        const double distance = std::abs(value - target);
        if (distance > 0 && distance < tol::margin && is_noise(distance, goal_of(unit(v, 1)))) value = target;
      }
    }
    split(point, answer.values, answer.activities);
  }

  void report_ray(const Vector& edge, Answer& answer) const {
    std::vector<double> ray(size_);
    std::transform(edge.begin(), edge.end(), ray.begin(), rounded);
    const double norm = max_norm(std::span(ray).first(columns_));
    for (int v = 0; v < size_; ++v) {
      const double move = std::abs(ray[v]);
      const bool noise =
          move > 0 && move < tol::margin * norm && move <= data_error(goal_of(unit(v, 1)), edge);
      ray[v] = noise ? 0 : ray[v] / norm;
    }
    split(ray, answer.ray, answer.ray_activities);
  }

  /// With `broken`, the goal is that variable, and the slopes less the goal are a Farkas ray.
  void report_slopes(const Goal& goal, int broken, Answer& answer) const {
    std::vector<double> slopes(size_);
    std::transform(goal.slopes.begin(), goal.slopes.end(), slopes.begin(), rounded);
    const double small = broken < 0 ? tol::margin * max_norm(lp_.cost) : 0;
    for (int v = 0; v < size_; ++v) {
      const bool in_doubt = slopes[v] != 0 && std::abs(slopes[v]) < small && range(v).lower < range(v).upper;
      if (can_lower(v, goal.slopes[v]) || (in_doubt && is_flat(goal, v, completed(unit(v, 1)))))
        slopes[v] = 0;
    }
    if (broken >= 0) slopes[broken] = -rounded(goal.function[broken]);
    split(slopes, answer.slopes.columns, answer.slopes.rows);
  }

  const Lp& lp_;
  int columns_;
  int size_;
  std::vector<RationalLu::Row> rows_;
  Vector cost_;
  std::vector<std::optional<Rational>> lower_;
  std::vector<std::optional<Rational>> upper_;
  std::vector<std::uint8_t> places_;
  RationalLu factors_;
  Vector values_;
};

}  // namespace

LpStatus solve_exactly(const Lp& lp, Basis& basis, Answer& answer) {
  ExactSimplex simplex(lp, basis);
  const LpStatus status = simplex.solve(answer);
  basis = simplex.basis();
  return status;
}

}  // namespace nasp
