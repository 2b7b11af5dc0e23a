#include "core/cells/polytope.hpp"

#include <utility>

#include "core/base/error.hpp"
#include "core/model/working.hpp"

namespace nasp {

Polytope::Polytope(int dimension) : width_(dimension + 1), leaves_(width_, -1) {
  constexpr std::size_t usual_rows = 32;
  cells_.reserve(usual_rows * width_);
  cells_.resize(static_cast<std::size_t>(dimension) * width_);
  for (int k = 0; k < dimension; ++k) at(k, k + 1) = 1;
}

Form Polytope::along(int column, double sign) const {
  Form vector(width_, column == 0 ? 1 : 0);
  for (int k = 1; k < width_; ++k) vector[k] = sign * cells_[(k - 1) * width_ + column];
  return vector;
}

/// Makes the form the last row, and returns what it was divided by.
double Polytope::add(std::span<const double> form, double sign) {
  if (!near_cells_.empty()) {
    cells_ = std::exchange(near_cells_, {});
    leaves_ = near_leaves_;
  }
  const double unit = std::max(1.0, max_norm(form.subspan(1)));
  const int row = rows();
  cells_.resize(cells_.size() + width_);
  at(row, 0) = sign * form[0] / unit;
  for (int k = 1; k < width_; ++k) {
    const double rate = sign * form[k] / unit;
    for (int j = 0; rate != 0 && j < width_; ++j) at(row, j) += rate * at(k - 1, j);
  }
  return unit;
}

bool Polytope::require(std::span<const double> form) {
  add(form, 1);
  const int row = rows() - 1;
  return at(row, 0) >= 0 || descend(-1, /*stops_at_zero=*/true) == End::zero ||
         at(row, 0) >= -touch_at(point());
}

bool Polytope::hold(std::span<const double> form) {
  add(form, 1);
  const int row = rows() - 1;
  descend(at(row, 0) > 0 ? 1 : -1, /*stops_at_zero=*/true);
  if (at(row, 0) != 0 && std::abs(at(row, 0)) > touch_at(point())) return false;
  const auto rates = std::span(cells_).last(width_ - 1);
  const auto largest = std::ranges::max_element(rates, {}, [](double rate) { return std::abs(rate); });
  if (largest != rates.end() && std::abs(*largest) > tol::pivot) {
    const int column = 1 + static_cast<int>(largest - rates.begin());
    at(row, 0) = 0;
    pivot(row, column);
    for (int r = 0; r <= row; ++r) at(r, column) = 0;
  }
  cells_.resize(cells_.size() - width_);
  return true;
}

double Polytope::least(std::span<const double> form, double sign) {
  const double unit = add(form, sign);
  const double value = descend(1, /*stops_at_zero=*/false) == End::ray ? -infinity : unit * at(rows() - 1, 0);
  cells_.resize(cells_.size() - width_);
  return value;
}

/// The edge along which the last row times the sign falls fastest, or 0 if it falls along none.
int Polytope::entering(double sign, bool by_order) {
  const int row = rows() - 1;
  int column = 0;
  double steepest = 0;
  for (int j = 1; j < width_; ++j) {
    const double fall = leaves_[j] < 0 ? std::abs(at(row, j)) : -sign * at(row, j);
    if (fall <= tol::pivot || (column > 0 && (by_order ? leaves_[j] > leaves_[column] : fall <= steepest)))
      continue;
    steepest = fall;
    column = j;
  }
  return column;
}

/// The required row that ends an edge, or -1. Of those that are as near but for noise, it takes the fastest.
int Polytope::blocker(int column, double sign, bool by_order, double& step) {
  const int end = rows() - 1;
  step = infinity;
  for (int r = width_ - 1; r < end; ++r) {
    const double fall = -sign * at(r, column);
    const double room = std::max(0.0, at(r, 0)) + tol::solved;
    if (fall > tol::pivot && room < step * fall) step = room / fall;
  }
  int chosen = -1;
  double fastest = tol::pivot;
  for (int r = width_ - 1; r < end && !(by_order && chosen >= 0); ++r) {
    const double fall = -sign * at(r, column);
    if (fall <= fastest || at(r, 0) > step * fall) continue;
    fastest = fall;
    chosen = r;
  }
  return chosen;
}

/// Lowers the last row times the sign. Bland's rule ends a cycle.
Polytope::End Polytope::descend(double sign, bool stops_at_zero) {
  const int row = rows() - 1;
  for (int steps = 0; !stops_at_zero || sign * at(row, 0) > 0; ++steps) {
    if (steps > 100 * (row + 10)) throw NumericalError("the LP of a cell does not end");
    const bool by_order = steps > row + 10;
    const int column = entering(sign, by_order);
    if (column == 0) return End::least;
    ray_ = {column, sign * at(row, column) < 0 ? 1.0 : -1.0};
    double step = 0;
    const int blocked = blocker(column, ray_.coefficient, by_order, step);
    if (stops_at_zero && std::abs(at(row, 0) / at(row, column)) <= step) {
      pivot(row, column);
      break;
    }
    if (blocked < 0) return End::ray;
    constexpr double far = 1e3 * typical_size;
    if (!stops_at_zero && step > far && near_cells_.empty()) {
      near_cells_.assign(cells_.begin(), cells_.end() - width_);
      near_leaves_ = leaves_;
    }
    at(blocked, 0) = std::max(0.0, at(blocked, 0));
    pivot(blocked, column);
  }
  return End::zero;
}

/// Goes along an edge to where the row is 0. The edges are then kept at a length of about 1, so that their
/// rates can be told from noise.
void Polytope::pivot(int row, int column) {
  thread_local Form shares;
  const double rate = at(row, column);
  shares.resize(width_);
  for (int j = 0; j < width_; ++j) shares[j] = j == column ? (rate < 0 ? 2 : 0) : at(row, j) / rate;
  for (double* line = cells_.data(); line != cells_.data() + cells_.size(); line += width_) {
    const double factor = line[column];
    for (int j = 0; factor != 0 && j < width_; ++j) line[j] -= factor * shares[j];
  }
  leaves_[column] = row;
  for (int j = 0; j < width_; ++j) {
    if (j != column) at(row, j) = 0;
    double norm = 0;
    for (int k = 0; j > 0 && k + 1 < width_; ++k) norm = std::max(norm, std::abs(at(k, j)));
    if (norm == 0 || (norm > 0.125 && norm < 8)) continue;
    for (int r = 0; r < rows(); ++r) at(r, j) /= norm;
  }
}

}  // namespace nasp
