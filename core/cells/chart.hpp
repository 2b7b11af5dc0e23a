#pragma once

#include "core/cells/polytope.hpp"
#include "core/equilibrium/journal.hpp"
#include "core/lp/basis_factors.hpp"
#include "core/model/problem.hpp"

namespace nasp {

/// A cell is a complementarity polyhedron of a game with commons. Its chart writes each column and row as an
/// affine function of a few of them, the coordinates. These are the leaders' variables, unless ties let the
/// response move by itself.
class Chart {
 public:
  /// The problem must outlive this; see problem_of().
  explicit Chart(const Problem& problem);

  /// False if the equations of the cell contradict each other.
  bool draw(const Encoding& cell);

  [[nodiscard]] int dimension() const { return length(coordinates_); }
  [[nodiscard]] std::span<const double> form(int place) const {
    return std::span(forms_).subspan(place * (coordinates_.size() + 1), coordinates_.size() + 1);
  }
  [[nodiscard]] Form form(Slack slack) const;
  [[nodiscard]] Form form(const Halfspace& halfspace) const;
  /// The same function in terms of the places, so that it does not depend on the chart.
  [[nodiscard]] Halfspace halfspace(std::span<const double> form, bool is_strict) const;
  /// The values of the game's variables at a point, or their rates along a direction.
  [[nodiscard]] std::vector<double> variables_at(std::span<const double> point) const;

  /// The rates of all places while a column that the cell holds grows.
  [[nodiscard]] std::vector<double> rates_with(int place) const;
  /// The rows that the cell holds, and that the others determine.
  [[nodiscard]] const std::vector<int>& dependent() const { return dependent_; }

  /// The slacks that the cell leaves free, without those of the leaders' constraints.
  [[nodiscard]] std::vector<Slack> free_slacks() const;

 private:
  [[nodiscard]] bool is_held(int place) const;
  void factorize(bool with_leaders, double least);

  const Problem& problem_;
  int columns_;
  int places_;
  int constraints_;
  BasisFactors factors_;
  Bounds bounds_;
  std::vector<int> basis_;
  std::vector<int> coordinates_;
  std::vector<int> dependent_;
  std::vector<double> forms_;
};

/// A cell that holds these values of the game's variables, which have to be responses.
Encoding cell_of(const Lpcc& problem, std::span<const double> values);

/// The leaders' constraints are this many first rows of the problem. No cell holds them.
int constraints_of(const Commons& commons);

/// The leader who has to keep one of those rows, or -1 if all do.
int keeper_of(const Commons& commons, int row);

/// Solves equations one after another, each by the shortest move that keeps the earlier ones.
class Projector {
 public:
  /// The solution is an affine function of `parameters` numbers.
  Projector(int dimension, int parameters);

  /// Makes a form of the solution equal to a form of the parameters, unless the earlier equations decide it.
  void equate(std::span<const double> form, std::span<const double> target);
  /// A form of the solution, as one of the parameters.
  [[nodiscard]] Form solved(std::span<const double> form) const;
  /// The part of a form's rates that the equations leave free. Its constant stays.
  [[nodiscard]] Form free_part(std::span<const double> form) const;

 private:
  std::vector<Form> solution_;  ///< For the number 1 and each coordinate.
  std::vector<Form> normals_;   ///< Of the equations, orthonormal.
};

}  // namespace nasp
