#pragma once

#include <memory>
#include <optional>

#include "core/lp/answer.hpp"

class ClpSimplex;

namespace nasp {

/// Solves an LP with Clp, again and again as its bounds and costs change.
class ClpSolver {
 public:
  /// What `lp` refers to must outlive the solver.
  ClpSolver(const Lp& lp, const Stop* stop);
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
  enum class Start : std::uint8_t { dual, primal };

  void load();
  void catch_up();
  bool survives(const std::function<void()>& call);
  std::optional<LpStatus> solve_warm(Answer& answer);
  std::optional<LpStatus> solve_cold(Answer& answer);
  std::optional<LpStatus> solve_magnified(Answer& answer);
  std::optional<LpStatus> checked_status(Answer& answer);

  Lp lp_;
  const Stop* stop_;
  std::unique_ptr<ClpSimplex> clp_;
  Bounds loaded_;
  Start start_ = Start::primal;
};

}  // namespace nasp
