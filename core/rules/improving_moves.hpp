#pragma once

#include "core/rules/alternatives.hpp"

namespace nasp {

/// If a follower would gain by changing one or two of its integers by a step, a row or a bound has to block
/// that. This branches on which one does, where the solution has none and the node leaves at most two. With
/// one, it fixes a variable whose cost and rows all favour a bound.
class ImprovingMoves : public Rule {
 public:
  /// The problem must outlive this.
  explicit ImprovingMoves(const Lpcc& problem);

  Verdict enforce(Visit& visit) override;

 private:
  struct Move {
    int follower = 0;
    std::vector<Term> steps;
    check::Alternatives alternatives;
  };

  void add_moves(int follower);

  const Lpcc& problem_;
  std::vector<Move> moves_;
};

}  // namespace nasp
