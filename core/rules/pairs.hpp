#pragma once

#include "core/tree/node_solver.hpp"

namespace nasp {

/// Holds one side of a pair at 0. A column at one of its bounds is away from the other, which settles the
/// neighbouring pair of that other bound too.
void settle(const Lpcc& problem, int pair, std::uint8_t side, Encoding& encoding);

/// The side of a pair that is nearer to 0.
std::uint8_t nearer_side(const Relaxed& relaxed, const Pair& pair);

/// Replaces the node by the two sides of a pair. The side `first` is searched first.
Verdict branch_on_pair(const Lpcc& problem, int pair, std::uint8_t first, Visit& visit);

/// The same for the first pair that is unsettled. It passes if there is none.
Verdict branch_on_next_pair(const Lpcc& problem, std::uint8_t first, Visit& visit);

/// Branches on the pair that a solution violates most, by the product of its two slacks.
class Pairs : public Rule {
 public:
  /// The side `usual` goes first; or the nearer one, if that is `unsettled` or the pair is binary. The digits
  /// of the integers in `whole` are left to another rule.
  Pairs(const Lpcc& problem, std::uint8_t usual, std::span<const IntegerColumn> whole = {});

  Verdict enforce(Visit& visit) override;
  /// -1 if the solution violates none. A pair counts for more if it divides the node evenly.
  [[nodiscard]] int most_violated(const Visit& visit) const;
  [[nodiscard]] bool skips(int pair) const { return skipped_[pair] != 0; }

 private:
  const Lpcc& problem_;
  std::uint8_t usual_;
  Encoding skipped_;
};

}  // namespace nasp
