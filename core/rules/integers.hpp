#pragma once

#include "core/tree/tree.hpp"

namespace nasp {

/// Branches below and above the largest fraction of an integer that is not binary, which is far better than
/// branching on a digit, and needs no finite range.
class Integers : public Rule {
 public:
  explicit Integers(const Lpcc& problem) : problem_(problem) {}

  /// Throws InputError if the search runs off along an endless integer.
  Verdict enforce(Visit& visit) override;

 private:
  const Lpcc& problem_;
};

/// Replaces the node by those with the column up to `below` and from `above`. The one nearer to `value` goes
/// first.
Verdict branch_on_range(int column, double below, double above, double value, Visit& visit);

}  // namespace nasp
