#pragma once

#include "core/model/program.hpp"

namespace nasp {

/// What closed nodes teach a search. The duals or the Farkas ray that close a node lean on only some of the
/// slacks that it holds at 0. Those are a nogood: they close any other node that holds them too.
class Nogoods {
 public:
  /// `reasons` are the pairs from which the node has other bounds than the problem.
  void learn(const Lpcc& problem, const Encoding& encoding, const Slopes& proof,
             std::span<const int> reasons);
  /// Settles each pair of which one side would complete a nogood. False if the encoding holds a whole one.
  bool propagate(Encoding& encoding) const;

 private:
  struct Side {
    int pair = 0;
    std::uint8_t held = unsettled;
  };

  std::vector<std::vector<Side>> nogoods_;
};

}  // namespace nasp
