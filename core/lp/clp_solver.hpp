#pragma once

#include <memory>
#include <optional>

#include "core/lp/answer.hpp"

class ClpSimplex;

namespace nasp {

/// A silent, unscaled Clp model that gives up soon after a stop is due.
std::unique_ptr<ClpSimplex> make_clp(const Polyhedron& matrix, const Bounds& bounds,
                                     std::span<const double> cost);

/// Solves an LP with Clp, again and again as its bounds and costs change.
class ClpSolver {
 public:
  /// What `lp` refers to must outlive the solver.
  explicit ClpSolver(const Lp& lp);
  ClpSolver(const ClpSolver&) = delete;
  ClpSolver& operator=(const ClpSolver&) = delete;
  ~ClpSolver();

  /// Goes on from the last basis, then mends its duals, and then starts afresh. Nothing is returned unless
  /// one of the answers passes the checks of evidence.hpp.
  std::optional<LpStatus> solve(Answer& answer);

  /// Columns and rows that the basis lacks are at a bound and basic.
  void set_basis(const Basis& basis);
  [[nodiscard]] Basis basis() const;

 private:
  void load();
  void update_model();
  bool call_guarded(const std::function<void()>& call);
  std::optional<LpStatus> solve_warm(Answer& answer);
  std::optional<LpStatus> solve_cold(Answer& answer);
  std::optional<LpStatus> solve_magnified(Answer& answer);
  std::optional<LpStatus> checked_status(Answer& answer);

  Lp lp_;
  std::unique_ptr<ClpSimplex> clp_;
  Bounds loaded_;
  bool starts_dual_ = false;  ///< Whether the next solve begins with the dual method.
};

}  // namespace nasp
