#pragma once

#include <functional>

#include "core/cells/site.hpp"
#include "core/prepare/commons.hpp"

namespace nasp {

/// A leader who gains no more than this is content, and equilibria whose ranks differ by no more are tied.
inline constexpr double least_gain_in_cell = tol::row * typical_cost;

/// A quadratic function of a chart's coordinates, which no wanted point makes positive.
class Excess {
 public:
  explicit Excess(int dimension) : width_(dimension + 1), matrix_(width_ * width_) {}

  /// Adds a cost times a sign, where `form_of` gives the form of each variable.
  void add(const Leader& cost, double sign, const std::function<Form(int)>& form_of);
  void add(double constant) { matrix_[0] += constant; }
  [[nodiscard]] double at(std::span<const double> point) const;
  [[nodiscard]] Form tangent(std::span<const double> point) const;
  /// The least value at a point that a cut can tell from 0.
  [[nodiscard]] double resolution(std::span<const double> point) const;

  /// For a point with a tiny value: a near one on the way to another, at which that is likely to be 0.
  [[nodiscard]] Form zero_towards(const Form& from, Form to) const;
  /// Divides it by the unit in which its terms are about `typical_cost`, and returns that.
  double level();

  /// Cuts a point with a positive value off the node, by a plane that lies below the function there. Where
  /// the function is too concave for that, it halves the node.
  Verdict cut_off(const Form& point, Site& site, Visit& visit) const;

 private:
  std::size_t width_;
  std::vector<double> matrix_;
};

}  // namespace nasp
