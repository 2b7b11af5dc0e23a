#pragma once

#include <numeric>

#include "core/base/linear.hpp"

namespace nasp {

/// An affine function of a few coordinates: its constant, and then its rates.
using Form = std::vector<double>;

/// The value at a point that begins with 1, or the rate along a direction that begins with 0.
inline double value_of(std::span<const double> form, std::span<const double> point) {
  return std::inner_product(form.begin(), form.end(), point.begin(), 0.0);
}

inline Form scaled(std::span<const double> form, double factor) {
  Form product(form.size());
  add_scaled(product, factor, form);
  return product;
}

/// Adds factor * a * b to a symmetric matrix, whose value at a point p is p' M p.
inline void add_product(std::span<double> matrix, double factor, std::span<const double> a,
                        std::span<const double> b) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    add_scaled(matrix.subspan(k * a.size(), a.size()), factor / 2 * a[k], b);
    add_scaled(matrix.subspan(k * a.size(), a.size()), factor / 2 * b[k], a);
  }
}

/// A search of cells solves millions of LPs in a few coordinates, each a step or two from the last. This
/// keeps one point of their polyhedron, and moves it by the primal simplex method. Its tolerance is absolute,
/// as the forms come from a working game, so a set that rounding error has emptied keeps a point.
class Polytope {
 public:
  /// A function that is no farther from 0 counts as 0.
  static constexpr double touch = tol::snap;

  /// The same at a point that may be far out.
  static double touch_at(std::span<const double> point) { return touch + tol::accumulated * max_norm(point); }

  explicit Polytope(int dimension);

  /// These narrow it to where the form is at least 0, or 0. False if that leaves nothing.
  bool require(std::span<const double> form);
  bool hold(std::span<const double> form);

  /// Goes to the least value of the form times a sign. If that is -infinity, it falls along ray().
  double least(std::span<const double> form, double sign = 1);
  /// It begins with 1, and the ray with 0.
  [[nodiscard]] Form point() const { return along(0, 1); }
  [[nodiscard]] Form ray() const { return along(ray_.index, ray_.coefficient); }

 private:
  enum class End : std::uint8_t { zero, least, ray };

  double& at(int row, int column) { return cells_[row * width_ + column]; }
  [[nodiscard]] int rows() const { return length(cells_) / width_; }
  [[nodiscard]] Form along(int column, double sign) const;
  double add(std::span<const double> form, double sign);
  End descend(double sign, bool stops_at_zero);
  int entering(double sign, bool by_order);
  int blocker(int column, double sign, bool by_order, double& step);
  void pivot(int row, int column);

  int width_;
  /// The coordinates, and then the forms that are required. Each row has its value at the point, and then
  /// its rate along each edge.
  std::vector<double> cells_;
  std::vector<int> leaves_;  ///< The row that each edge leaves, or -1 if it may go both ways.
  Term ray_;
  /// Those two from before least() went far out. The next step starts there, as the way back would cost
  /// digits.
  std::vector<double> near_cells_;
  std::vector<int> near_leaves_;
};

}  // namespace nasp
