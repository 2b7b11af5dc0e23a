#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "core/base/random.hpp"
#include "io/report/statistics.hpp"
#include "io/report/sweep_sections.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// Results that differ in `key` alone: the one with its first value, and the one with its second.
std::vector<std::pair<int, int>> pairs_by(const SweepOutcomes& outcomes, const SweepKey& key) {
  std::vector<std::pair<int, int>> pairs;
  std::array<std::unordered_multimap<std::uint64_t, int>, 2> waiting;
  for (int r = 0; r < length(outcomes.indices); ++r) {
    Fingerprint rest;
    for (const SweepKey& other : outcomes.keys) {
      if (&other != &key && other.role != KeyRole::rows) rest.word(other.at(outcomes.indices[r]));
    }
    const int side = key.at(outcomes.indices[r]);
    auto& partners = waiting.at(1 - side);
    if (const auto partner = partners.find(rest.value()); partner != partners.end()) {
      pairs.push_back(side == 0 ? std::pair(r, partner->second) : std::pair(partner->second, r));
      partners.erase(partner);
    } else {
      waiting.at(side).emplace(rest.value(), r);
    }
  }
  return pairs;
}

std::vector<std::string> comparison_row(const std::string& outcome, const PairedSample& sample,
                                        bool has_one_sign, bool tested) {
  const auto figure = [&](double value) {
    return !tested || std::isnan(value) ? "" : fmt::format("{:.5g}", value);
  };
  const Moments& relative = sample.relative_changes;
  return {outcome,
          std::to_string(sample.changes.count()),
          std::to_string(sample.rises),
          std::to_string(sample.falls),
          readable(sample.befores.mean()),
          readable(sample.changes.mean()),
          relative.count() == 0 || !has_one_sign ? "" : fmt::format("{:+.1f}%", 100 * relative.mean()),
          figure(sample.t_statistic()),
          figure(sample.p_value())};
}

Cells comparison(const SweepOutcomes& outcomes, const std::vector<std::pair<int, int>>& pairs, bool tested) {
  Cells table{
      {"Outcome", "Pairs", "Rise", "Fall", "Mean before", "Mean change", "Mean relative change", "t", "p"}};
  for (const PlottedSeries& plotted : outcomes.plots) {
    const std::string unit = plotted.plot.axis(outcomes.units).substr(plotted.plot.name().size());
    for (const Series& series : plotted.series) {
      PairedSample sample;
      for (const auto& [before, after] : pairs) {
        if (std::isfinite(series.values[after] - series.values[before]))
          sample.add(series.values[before], series.values[after]);
      }
      // A share of a quantity that changes its sign means nothing.
      const Interval range = range_of(series.values);
      const bool has_one_sign = range.lower >= 0 || range.upper <= 0;
      if (sample.changes.count() > 0)
        table.push_back(comparison_row(series.label + unit, sample, has_one_sign, tested));
    }
  }
  return table;
}

void add_comparison(Page& page, const SweepOutcomes& outcomes, const SweepKey& key) {
  const auto pairs = pairs_by(outcomes, key);
  const Groups groups = outcomes.groups(&key);
  // A t-test needs independent pairs, so each instance of the sample may give it only one.
  const bool tested = outcomes.samples() == 1 && !groups.pooled;
  std::vector<std::vector<std::pair<int, int>>> parts(tested ? groups.names.size() : 1);
  for (const auto& pair : pairs) parts[tested ? groups.of[pair.first] : 0].push_back(pair);
  bool is_first = true;
  for (std::size_t g = 0; g < parts.size(); ++g) {
    Cells table = comparison(outcomes, parts[g], tested);
    if (table.size() == 1) continue;
    if (std::exchange(is_first, false)) {
      page.add("h3",
               fmt::format("Paired comparison: {} from {} to {}", key.name, key.labels[0], key.labels[1]));
      page.add("p", std::string(
                        "The scenarios of a pair differ in this key alone, and both have an equilibrium.") +
                        (tested ? " The t-test is paired and two-sided." : ""));
    }
    page.begin_details(parts.size() == 1 ? "All pairs" : "Where " + groups.names[g], parts.size() <= 2);
    page.add(std::move(table));
    page.end_details();
  }
}

}  // namespace

void add_comparisons(Page& page, const SweepOutcomes& outcomes) {
  constexpr int most_comparisons = 12;
  int count = 0;
  for (const SweepKey& key : outcomes.keys) {
    if (key.labels.size() == 2 && key.role != KeyRole::draw && key.role != KeyRole::rows &&
        ++count <= most_comparisons)
      add_comparison(page, outcomes, key);
  }
}

}  // namespace nasp
