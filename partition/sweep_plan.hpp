#pragma once

#include <cstdint>

#include "partition/scenario.hpp"

namespace nasp {

/// Throws InputError if there are more than `most` scenarios.
void require_sweep_size(double scenarios, std::int64_t most);

/// Numbers the scenarios of a sweep without making them: every input, under every row of the table, under
/// every combination of the axes. The last axis changes fastest.
class SweepPlan {
 public:
  /// The table and axes must outlive the plan. Throws InputError for a repeated key, or over `most`
  /// scenarios.
  SweepPlan(std::size_t inputs, const ScenarioTable& table, const std::vector<Axis>& axes, std::int64_t most);

  [[nodiscard]] std::int64_t size() const { return inputs_ * each_; }
  [[nodiscard]] std::int64_t input(std::int64_t index) const { return index / each_; }
  [[nodiscard]] Scenario scenario(std::int64_t index) const;

 private:
  const ScenarioTable& table_;
  const std::vector<Axis>& axes_;
  std::int64_t inputs_;
  std::int64_t each_;
};

}  // namespace nasp
