#pragma once

#include "core/tree/tree.hpp"

namespace nasp {

/// What closed nodes teach a search. The duals or the Farkas ray that close a node lean on only some of the
/// slacks that it holds at 0. Those are a nogood: they close any other node that holds them too.
class Nogoods : public Rule {
 public:
  explicit Nogoods(const Lpcc& problem) : problem_(problem), words_(problem.pairs.size() / 32 + 1) {}

  /// Settles each pair of which one side would complete a nogood.
  Verdict propagate(Visit& visit) override;
  void learn(Visit& visit) override;

 private:
  struct Nogood {
    std::vector<check::Side> sides;
    int number = 0;  ///< The checker's.
  };

  void add_mask(const Nogood& nogood);

  const Lpcc& problem_;
  std::vector<Nogood> nogoods_;
  /// The sides of each nogood, and those that the node holds and rules out, in so many words with two bits
  /// for a pair.
  std::size_t words_;
  std::vector<std::uint64_t> masks_;
  std::vector<std::uint64_t> held_;
  std::vector<std::uint64_t> opposed_;
};

}  // namespace nasp
