#pragma once

#include <array>
#include <map>
#include <unordered_map>

#include "io/record.hpp"
#include "io/report/statistics.hpp"

namespace nasp {

/// The outcomes that a sweep's report follows. All but the first exist for energy markets only.
/// The net trade volume adds up the net exports that are positive.
inline constexpr std::array<const char*, 6> outcome_names{"Total objective",     "Emission cost",
                                                          "Mean domestic price", "Consumption",
                                                          "Net trade volume",    "True tax revenue"};

/// NaN where a record has no such outcome.
using Outcomes = std::array<double, outcome_names.size()>;

Outcomes outcomes_of(const Record& record);

/// The distinct values of a key: as in the file (empty), false, true, numbers in rising order, null.
Axis distinct_values(const Axis& axis);

/// How the equilibria of a sweep depend on one key, gathered in one pass.
class KeyStudy {
 public:
  /// Both axes have distinct values. Means are split by the first of the two-valued `others`, and comparisons
  /// by each of them.
  KeyStudy(Axis axis, std::vector<Axis> others);

  void add(const Record& record, const Outcomes& outcomes);
  /// Charts of the outcomes against the key and, if it has two values, the paired comparisons.
  [[nodiscard]] std::string html() const;

 private:
  /// Neighbouring values of the key that share a point of a chart.
  struct Bin {
    Moments values;
    std::array<Moments, outcome_names.size()> outcomes;
  };
  using Comparison = std::array<PairedSample, outcome_names.size()>;

  void pair_up(const Record& record, std::size_t position, const Outcomes& outcomes);
  [[nodiscard]] std::string charts() const;
  [[nodiscard]] std::string comparisons() const;

  Axis axis_;
  std::vector<Axis> others_;
  std::unordered_map<std::string, std::size_t> positions_;
  std::size_t values_a_bin_;
  std::array<std::map<std::size_t, Bin>, 2> bins_;
  /// For each of the two values, the scenarios that wait for their partner, by all their other settings.
  std::array<std::unordered_multimap<std::uint64_t, Outcomes>, 2> unpaired_;
  /// Over all pairs, and then for each value of each of the others.
  std::vector<Comparison> comparisons_;
};

}  // namespace nasp
