#pragma once

#include "core/lp/parametric.hpp"
#include "core/tree/node_solver.hpp"

namespace nasp {

/// The relaxation of a search for a block's least cost at each value of its link, and its last rule.
///
/// It follows a node's solution along the link, piece by piece, up to the first place at which that beats the
/// search's curve. Where the other rules pass the piece, it lowers the curve. Otherwise their children take
/// over from that place.
class Sweep : public Relaxation, public Rule {
 public:
  /// The block must outlive this.
  Sweep(const Searched& block, std::span<const double> cost);

  Verdict solve(Visit& visit) override;
  Verdict enforce(Visit& visit) override;

 private:
  /// What the node does next.
  enum class Next : std::uint8_t { start, follow, enforce, end };

  Next start(Visit& visit);
  Next follow(Visit& visit);
  Next after(Path::End end, Visit& visit);
  Next pass_piece(Visit& visit);
  bool explain_piece(double to, Visit& visit);

  const Searched& block_;
  int link_;
  std::size_t primal_;
  double unit_;  ///< Of the members below.
  std::vector<double> linear_;
  Hessian hessian_;
  Parametric program_;

  // Of the node that is being visited:
  Next next_ = Next::end;
  Bounds bounds_;
  Interval rest_;           ///< The values of the link that are left.
  bool has_piece_ = false;  ///< Whether the first of them has been dealt with.
  Arc arc_;                 ///< The cost along the present piece.
  Answer middle_;
  std::array<Answer, 2> ends_;
};

}  // namespace nasp
