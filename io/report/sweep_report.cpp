#include <set>

#include <fmt/core.h>

#include "io/names.hpp"
#include "io/output/summary.hpp"
#include "io/report/html.hpp"
#include "io/report/key_study.hpp"
#include "io/report/report.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::size_t most_keys = 16;
constexpr std::int64_t most_listed = 24;

std::vector<Axis> varied_keys(const RunHeader& header) {
  std::vector<Axis> keys;
  for (const auto* group : {&header.table.columns, &header.axes}) {
    for (const Axis& axis : *group) {
      if (Axis distinct = distinct_values(axis); distinct.values.size() > 1 && !is_note(axis.key))
        keys.push_back(std::move(distinct));
    }
  }
  return keys;
}

std::vector<KeyStudy> studies_of(std::span<const Axis> keys) {
  std::vector<KeyStudy> studies;
  for (const Axis& key : keys) {
    std::vector<Axis> others;
    for (const Axis& other : keys) {
      if (&other != &key && other.values.size() == 2 && others.size() < 2) others.push_back(other);
    }
    studies.emplace_back(key, std::move(others));
  }
  return studies;
}

/// The statuses and times of all results, and the first few that went wrong.
class Overview {
 public:
  void add(const Record& record) {
    const Result& result = record.result;
    ++statuses_[result.status];
    pure_ += result.status == Status::equilibrium && result.pure ? 1 : 0;
    seconds_.add(result.seconds);
    ++times_[static_cast<int>(std::floor(3 * std::log10(std::clamp(result.seconds, 1e-4, 1e7))))];
    if (!record.units.empty() && units_.size() < 10) units_.insert(units_of(record));
    if (warnings_.size() < 10) warnings_.insert(record.warnings.begin(), record.warnings.end());
    if (!result.decided() && ++undecided_ <= 10)
      problems_ += element("li", title_of(record) + ": " + verdict_of(result));
  }

  [[nodiscard]] std::string html(const RunHeader& header) const {
    std::string html = element(
        "p", fmt::format("{} of {} from {}{}.", seconds_.count(), counted(header.scenarios, "scenario"),
                         counted(length(header.inputs), "file"),
                         header.complete ? "" : "; the run is unfinished"));
    if (seconds_.count() == 0) return html;
    for (const std::string& units : units_)
      html += element("p", (units_.size() > 1 ? "In some scenarios, " : "In this report, ") + units + ".");
    for (const std::string& warning : warnings_)
      html += element("aside", "Note, for at least one scenario: " + warning + ".");
    BarChart statuses{"Statuses", "Scenarios", "Status", {}, "", {}};
    for (const auto& [status, count] : statuses_)
      statuses.bars.push_back({fmt::format("{} ({})", name_of(status), count), {1.0 * count}});
    BarChart times{"Solve times", "Scenarios", "Seconds", {}, "", {}};
    for (int bin = times_.begin()->first; bin <= times_.rbegin()->first; ++bin) {
      const auto count = times_.find(bin);
      times.bars.push_back({fmt::format("up to {:.2g}", std::pow(10, (bin + 1) / 3.0)),
                            {count == times_.end() ? 0.0 : count->second}});
    }
    html += element("h2", "Statuses and times") + html_grid(draw(statuses) + draw(times));
    html += element(
        "p",
        fmt::format(
            "{} of the equilibria found are pure. A solve took {:.3g} s on average and {:.3g} s at most.",
            pure_, seconds_.mean(), seconds_.range().upper));
    if (undecided_ == 0) return html;
    return html + element("h3", undecided_ > 10 ? "The first 10 without an answer" : "Without an answer") +
           "<ul>" + problems_ + "</ul>";
  }

 private:
  std::map<Status, int> statuses_;
  std::map<int, int> times_;
  Moments seconds_;
  int pure_ = 0;
  int undecided_ = 0;
  std::set<std::string> units_;
  std::set<std::string> warnings_;
  std::string problems_;
};

/// A small sweep, scenario by scenario.
std::string scenario_section(const std::vector<Record>& records, bool one_file) {
  constexpr std::size_t most_countries = 48;
  Cells scenarios{{"Scenario", "Result", "Total objective"}};
  Cells figures{{"Scenario and country", "Consumption", "Domestic price", "Net export", "Emission cost"}};
  std::vector<CountryOutcome> countries;
  for (const Record& record : records) {
    const Result& result = record.result;
    const bool solved = result.status == Status::equilibrium;
    const std::string title =
        one_file ? title_of(record).substr(record.instance.size()) : " " + title_of(record);
    scenarios.push_back({fmt::format("#{}{}", record.index, title),
                         solved ? verdict_of(result) : std::string(name_of(result.status)),
                         solved ? fmt::format("{:.3f}", result.total()) : ""});
    for (std::size_t i = 0; i < record.countries.size() && solved; ++i) {
      CountryOutcome& country = countries.emplace_back(record.countries[i]);
      country.name = fmt::format("#{} {}", record.index, country.name);
      figures.push_back({country.name, readable(country.consumption), readable(country.domestic_price),
                         readable(country.exports - country.imports), readable(country.emissions)});
    }
  }
  std::string html = element("h2", "Scenarios") + html_table(scenarios);
  if (countries.empty() || countries.size() > most_countries) return html;
  return html + html_grid(draw(generation_chart(countries)) + html_table(figures));
}

}  // namespace

std::string sweep_report(RunReader& run) {
  const RunHeader& header = run.header();
  const std::vector<Axis> keys = varied_keys(header);
  std::vector<KeyStudy> studies = studies_of(std::span(keys).first(std::min(keys.size(), most_keys)));
  Overview overview;
  std::vector<Record> listed;
  run.for_each([&](const Record& record) {
    overview.add(record);
    if (header.scenarios <= most_listed) listed.push_back(record);
    if (record.result.status != Status::equilibrium) return;
    const Outcomes outcomes = outcomes_of(record);
    for (KeyStudy& study : studies) study.add(record, outcomes);
  });
  const bool one_file = header.inputs.size() == 1;
  std::string html = overview.html(header);
  if (!listed.empty()) html += scenario_section(listed, one_file);
  for (const KeyStudy& study : studies) html += study.html();
  if (keys.size() > most_keys)
    html += element("aside",
                    fmt::format("Only the first {} of {} varied keys are shown.", most_keys, keys.size()));
  return html_page(
      one_file ? "Sweep of " + header.inputs[0].path : "Sweep of " + counted(length(header.inputs), "file"),
      html + provenance(header));
}

}  // namespace nasp
