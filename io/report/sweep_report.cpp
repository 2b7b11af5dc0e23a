#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/output/summary.hpp"
#include "io/report/failures.hpp"
#include "io/report/report.hpp"
#include "io/report/statistics.hpp"
#include "io/report/sweep_sections.hpp"
#include "io/stored_results.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::int64_t most_listed = 60;

/// What a sweep's results have in common: their counts, times, units and warnings.
struct Overview {
  void add(const Record& record) {
    const Result& result = record.result;
    ++(result.status == Status::equilibrium ? equilibria : result.decided() ? proofs : unanswered);
    mixed += result.status == Status::equilibrium && !result.pure ? 1 : 0;
    if (result.status == Status::equilibrium && std::isfinite(result.epsilon)) epsilons.add(result.epsilon);
    seconds.add(result.seconds);
    if (!record.units.empty() && units.size() < 10) units.insert(units_of(record));
    if (warnings.size() < 10) warnings.insert(record.warnings.begin(), record.warnings.end());
  }

  [[nodiscard]] std::string lead(const RunHeader& header) const {
    const auto have = [](std::int64_t count) { return count == 1 ? "has" : "have"; };
    std::string text = header.complete ? ""
                                       : fmt::format("The run of {} is unfinished. So far, ",
                                                     counted(header.scenarios, "scenario"));
    text += fmt::format("{} of {} {} {} equilibrium.", equilibria, counted(seconds.count(), "scenario"),
                        have(equilibria), header.options.solver.pure ? "a pure" : "an");
    if (proofs > 0) text += fmt::format(" {} provably {} none.", proofs, have(proofs));
    if (unanswered > 0) text += fmt::format(" {} ended without an answer.", unanswered);
    if (mixed > 0)
      text += fmt::format(" The equilibrium is mixed in {}, where the figures are expected values.",
                          counted(mixed, "scenario"));
    if (epsilons.count() > 0)
      text += fmt::format(" The equilibrium is approximate in {}, where no leader can gain more than {:.6g}.",
                          counted(epsilons.count(), "scenario"), epsilons.range().upper);
    for (const std::string& labels : units)
      text += (units.size() > 1 ? " In some scenarios, " : " In this report, ") + labels + ".";
    return text;
  }

  std::int64_t equilibria = 0;
  std::int64_t mixed = 0;
  std::int64_t proofs = 0;
  std::int64_t unanswered = 0;
  Moments epsilons;
  Moments seconds;
  std::set<std::string> units;
  std::set<std::string> warnings;
};

void add_outcomes(Page& page, const SweepOutcomes& outcomes) {
  if (!outcomes.plots.empty()) {
    if (outcomes.samples() > 0) add_distributions(page, outcomes);
    add_curves(page, outcomes);
  }
  std::string cut;
  for (const PlottedSeries& plotted : outcomes.plots) {
    if (plotted.is_cut) cut += (cut.empty() ? "" : ", ") + plotted.plot.path();
  }
  if (!cut.empty())
    page.add("aside",
             "Only the first outcomes that fit " + cut + " are shown. The option --plot shows any other.");
  if (!outcomes.zeros.empty())
    page.add("p", fmt::format("These are 0 in every equilibrium: {}.", fmt::join(outcomes.zeros, ", ")));
  if (!outcomes.constants.empty()) {
    Cells table{{"Outcome", "Value"}};
    for (const Series& series : outcomes.constants)
      table.push_back({series.label, readable(range_of(series.values).lower)});
    page.add("h3", "The same in every equilibrium");
    page.add(std::move(table));
  }
  add_comparisons(page, outcomes);
}

/// A small sweep, scenario by scenario.
void add_scenarios(Page& page, const std::vector<Record>& records, const SweepOutcomes& outcomes,
                   const ScenarioTable& rows) {
  constexpr std::size_t most_bars = 48;
  Cells table{{"Scenario"}};
  std::vector<std::string> notes;
  for (const Axis& column : rows.columns) {
    if (is_note(column.key)) table[0].push_back(notes.emplace_back(column.key).substr(1));
  }
  for (const SweepKey& key : outcomes.keys) table[0].push_back(key.name);
  table[0].emplace_back("Result");
  const std::array totals{Plot("total_objective"), Plot("emissions"), Plot("domestic_price")};
  for (const Plot& plot : totals) table[0].push_back(plot.axis(outcomes.units));
  std::vector<CountryOutcome> countries;
  for (const Record& record : records) {
    const bool solved = record.result.status == Status::equilibrium;
    auto& row = table.emplace_back(1, std::to_string(record.index));
    for (const std::string& note : notes) {
      const auto found = std::find_if(record.scenario.begin(), record.scenario.end(),
                                      [&](const Setting& setting) { return setting.key == note; });
      row.push_back(found == record.scenario.end() ? "" : found->value);
    }
    for (const SweepKey& key : outcomes.keys)
      row.push_back(key.role == KeyRole::rows ? "" : key.labels[key.at(record.index)]);
    row.push_back(verdict_of(record.result));
    for (const Plot& plot : totals) {
      const std::vector<Outcome> total = solved ? outcomes_in(record, plot) : std::vector<Outcome>();
      row.push_back(total.empty() ? "" : fmt::format("{:.7g}", total[0].value));
    }
    for (std::size_t i = 0; i < record.countries.size() && solved && countries.size() <= most_bars; ++i) {
      CountryOutcome& country = countries.emplace_back(record.countries[i]);
      country.name = fmt::format("{} in scenario {}", country.name, record.index);
    }
  }
  page.add("h2", "Scenarios");
  page.add(std::move(table));
  if (countries.size() <= most_bars && !outcomes.is_chosen())
    page.add(std::vector{draw(generation_chart(countries, outcomes.units))});
}

}  // namespace

Page sweep_report(RunReader& run, const ReportOptions& options) {
  const RunHeader& header = run.header();
  SweepOutcomes outcomes(header, options);
  Failures failures(outcomes.keys);
  Overview overview;
  std::vector<Record> listed;
  for_each_result(run, [&](const Record& record) {
    overview.add(record);
    outcomes.add(record);
    failures.add(record);
    if (header.scenarios <= most_listed) listed.push_back(record);
  });
  outcomes.finish();
  Page page("Sweep of " +
            (header.inputs.size() == 1 ? input_title(run, 0) : counted(length(header.inputs), "file")));
  page.add("p", overview.lead(header));
  for (const std::string& warning : overview.warnings)
    page.add("aside", "Note, for at least one scenario: " + warning + ".");
  add_outcomes(page, outcomes);
  failures.add_to(page, header.options.solver.pure);
  if (!listed.empty()) add_scenarios(page, listed, outcomes, header.table);
  page.add("h2", "Method");
  page.add("p", provenance(header));
  if (overview.seconds.count() > 0) {
    page.add("p", fmt::format("A solve took {:.3g} s on average and {:.3g} s at most.",
                              overview.seconds.mean(), overview.seconds.range().upper));
  }
  return page;
}

}  // namespace nasp
