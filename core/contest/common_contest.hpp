#pragma once

#include <map>

#include "core/cells/atlas.hpp"
#include "core/contest/contest.hpp"
#include "core/prepare/commons.hpp"

namespace nasp {

/// A game with commons as a contest. A leader with one variable follows the response, and any other searches
/// its bilevel program.
///
/// What it has kept from earlier questions shows in the last digits of its answers. So each step of a solve
/// has a new one, and a resumed step is the same.
class CommonContest : public Contest {
 public:
  /// The arguments must outlive this; see problem_of().
  CommonContest(const WorkingCommons& working, const Problem& problem, const Resources& resources,
                Journal& journal, double memory_limit);

  [[nodiscard]] std::span<const Variable> variables(int leader) const override;
  [[nodiscard]] double stake(int leader, double cost) const override;
  std::vector<std::vector<double>> costs(std::span<const SupportPoint> combinations) override;
  std::vector<Optimum> respond(const Strategies& strategies, std::span<const Ask> asks) override;

  /// The values of all variables at a choice of all leaders, or nothing if that is not feasible.
  std::vector<double> outcome(const std::vector<double>& choice);
  /// Whether the leader follows the response.
  [[nodiscard]] bool follows(int leader) const;

 private:
  const std::vector<double>& searched_outcome(const std::vector<double>& choice);

  const WorkingCommons& working_;
  const Commons& commons_;
  const Resources& resources_;
  Journal& journal_;
  double memory_limit_;
  std::optional<Atlas> atlas_;
  std::map<std::vector<double>, std::vector<double>> outcomes_;  ///< Those that have been searched.
};

}  // namespace nasp
