#pragma once

#include "io/report/report_options.hpp"
#include "io/store/run_header.hpp"

namespace nasp {

enum class KeyRole : std::uint8_t {
  grid,    ///< Its values were chosen.
  files,   ///< A few files, which are compared by name.
  rows,    ///< The rows of a table that is no grid, which are compared by name.
  column,  ///< A column of such a table.
  draw,    ///< A column of random draws.
  sample,  ///< So many files that they count as a sample of instances.
};

/// One way in which the scenarios of a sweep differ.
struct SweepKey {
  std::string name;
  KeyRole role = KeyRole::grid;
  /// The distinct values. Those of a setting run: as in the file, false, true, rising numbers, null.
  std::vector<std::string> labels;
  std::vector<double> numbers;  ///< NaN for a label that is no number.
  bool factors = false;         ///< Whether the numbers multiply the file's value.
  /// The labels that the sweep goes through, over and over, staying on each for `stride` scenarios.
  std::vector<int> cycle;
  std::int64_t stride = 1;

  /// The position among the labels that a scenario has.
  [[nodiscard]] int at(std::int64_t index) const { return cycle[index / stride % length(cycle)]; }
  /// Whether the user chose its values, so that they are told apart and not pooled.
  [[nodiscard]] bool is_chosen() const {
    return role == KeyRole::grid || role == KeyRole::files || role == KeyRole::rows;
  }
};

/// The keys that take more than one value, the slowest first.
std::vector<SweepKey> sweep_keys(const RunHeader& header, Treatment treatment);

}  // namespace nasp
