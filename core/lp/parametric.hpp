#pragma once

#include "core/lp/answer.hpp"
#include "core/lp/hessian.hpp"
#include "core/lp/path.hpp"

namespace nasp {

/// Minimizes cost . x + x' H x / 2 over a polyhedron at each value of one column, the parameter, in rising
/// order. The function has to be convex in the others. Answers pass the checks of evidence.hpp.
class Parametric {
 public:
  /// The arguments must outlive this. Costs should be about 1.
  Parametric(const Polyhedron& matrix, std::span<const double> cost, const Hessian& hessian, int parameter);

  /// Solves at a value of the parameter, whose own bounds do not count.
  Path::End start(const Bounds& bounds, double value);
  /// Finds the piece that begins at the present value, and how long it is.
  Path::End look_ahead(double& room) { return path_.look_ahead(parameter_, room); }
  void move_to(double value) { path_.move(parameter_, value); }

  /// The solution this far into the piece, if it passes.
  bool read(double ahead, Answer& answer, bool with_duals = true);
  /// The least cost about the point that was last read with its duals, and the size of its terms.
  [[nodiscard]] Sum value(const Answer& answer) const;
  /// Half of its second derivative along the piece.
  double bend();

  /// After a ray: the values of the parameter that a contradiction leaves, which becomes the answer. Nothing
  /// is returned if the ray is none, and the answer is then a guess at a point and a ray that lowers the
  /// cost.
  std::optional<Interval> refute(Answer& answer);

 private:
  const Polyhedron& matrix_;
  std::span<const double> cost_;
  const Hessian& hessian_;
  int parameter_;
  std::size_t columns_;
  std::size_t places_;
  Path path_;
  Bounds bounds_;
  std::vector<Interval> ranges_;
  std::vector<double> values_;
  std::vector<double> gradient_;
  std::vector<double> sizes_;
};

}  // namespace nasp
