#pragma once

#include "core/check/blocks.hpp"
#include "core/equilibrium/query.hpp"
#include "core/search/task.hpp"

namespace nasp {

/// A player's problem as blocks, each of which is searched by itself.
class Decomposition {
 public:
  /// Null if the problem has no blocks; see find_split().
  static std::unique_ptr<const Decomposition> of(const Problem& whole, int primal, int own_rows, bool hopes);
  Decomposition(const Problem& problem, int primal, check::Split split);

  /// Puts the blocks' best points together, finished or not. Nothing is returned if the blocks cannot answer
  /// the query: their points break a row that they leave out, or one of them has no curve.
  [[nodiscard]] std::optional<Response> compose(const Query& query,
                                                std::span<const JournalEntry* const> searches) const;

  const Problem& whole;
  check::Blocks blocks;
  std::vector<std::shared_ptr<const Problem>> problems;

 private:
  void place(std::size_t block, const Solution& own, Solution& solution) const;
  [[nodiscard]] bool complete(Solution& solution) const;
  [[nodiscard]] Solution solution_at(double link, std::span<const JournalEntry* const> searches) const;
  [[nodiscard]] Solution blank() const;

  int primal_;
};

}  // namespace nasp
