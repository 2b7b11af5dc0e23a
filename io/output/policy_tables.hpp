#pragma once

#include <array>
#include <string_view>

#include "core/equilibrium/result.hpp"
#include "io/output/text_table.hpp"

// The figures of a policy game, for tables, summaries and reports.

namespace nasp {

inline constexpr std::array<std::string_view, 11> leader_figure_names{"tonnes",
                                                                      "mean_price",
                                                                      "flat_from",
                                                                      "flat_to",
                                                                      "leakage",
                                                                      "no_policy_objective",
                                                                      "no_policy_tonnes",
                                                                      "no_policy_mean_price",
                                                                      "cooperative_objective",
                                                                      "cooperative_tonnes",
                                                                      "cooperative_mean_price"};

/// In the order of those names. What the result lacks is NaN.
std::array<double, leader_figure_names.size()> leader_figures(const PolicyResult& policy, std::size_t player);

/// The leaders' strategies, or a baseline.
struct PolicyCase {
  std::string key;
  std::string title;
  const PolicyOutcome& outcome;
};

/// No policy, the strategies, and cooperation if the result has it.
std::vector<PolicyCase> cases_of(const Result& result);

/// A multiple of a unit in which numbers are easy to read.
struct Multiple {
  double size = 1;
  std::string name;
};

Multiple tonnes_multiple(const PolicyResult& policy);
Multiple money_multiple(const PolicyResult& policy);
Multiple energy_multiple(const PolicyResult& policy);

/// A row for each leader: what it plays, where its payoff is flat, its regret and its leakage.
Cells instrument_table(const Result& result);

/// A row for each leader and one for all, and a column for each case; each table under its title.
std::vector<std::pair<std::string, Cells>> comparison_tables(const Result& result);

/// All of those, with the mixtures, as text.
std::string policy_summary(const Result& result);

}  // namespace nasp
