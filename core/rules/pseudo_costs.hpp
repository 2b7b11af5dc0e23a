#pragma once

#include <array>
#include <optional>
#include <unordered_map>

#include "core/rules/fixing.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {

/// Branches on the pair or integer whose halves promise to raise the bound most. It goes by what they have
/// gained at other nodes, and solves their LPs while it knows too little (reliability branching). It passes
/// at an unbounded node.
class PseudoCosts : public Rule {
 public:
  /// The arguments must outlive this.
  PseudoCosts(const Lpcc& problem, NodeSolver& solver, const Pairs& pairs, const Fixing& fixing);

  void open(const Node& node) override;
  Verdict enforce(Visit& visit) override;
  void learn(Visit& visit) override;

 private:
  struct Mean {
    double total = 0;
    int count = 0;
  };
  /// A half, and how far the solution of its parent is from it.
  struct Move {
    check::Half half;
    double distance = 0;
    double gain = 0;  ///< What it is expected to add to the bound.
  };
  using Split = std::array<Move, 2>;
  struct Origin {
    Move move;
    double bound = 0;
  };

  [[nodiscard]] std::vector<Split> splits(const Visit& visit) const;
  void record(const Move& move, double gain);
  /// Solves the half's LP for its gain. False if that closes it.
  bool survives(Move& move, Visit& visit);
  Verdict branch(const Move& first, const Move& second, Visit& visit);

  const Lpcc& problem_;
  NodeSolver& solver_;
  const Pairs& pairs_;
  const Fixing& fixing_;
  std::vector<std::array<Mean, 2>> means_;  ///< Of the gain for a unit of distance.
  std::vector<bool> is_link_;               ///< Of an integer follower, for each of those.
  std::array<Mean, 2> overall_;
  std::unordered_map<std::uint64_t, Origin> origins_;  ///< Of the open nodes, by their hashes.
  std::optional<Origin> origin_;
};

}  // namespace nasp
