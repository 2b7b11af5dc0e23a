#include "io/report/key_study.hpp"

#include <fmt/core.h>

#include "core/base/random.hpp"
#include "io/formats/scenario_format.hpp"
#include "io/report/charts.hpp"
#include "io/report/html.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::size_t most_points = 24;

std::string value_in(const Record& record, const std::string& key) {
  for (const Setting& setting : record.scenario) {
    if (setting.key == key) return setting.value;
  }
  return "";
}

std::size_t side_in(const Record& record, const Axis& two_valued) {
  return value_in(record, two_valued.key) == two_valued.values[1] ? 1 : 0;
}

std::optional<double> number_in(const std::string& value) {
  const auto factor = factor_in(value);
  return factor ? factor : parse_number(value);
}

std::string shown(const std::string& value) { return value.empty() ? "as in the file" : value; }

std::vector<std::string> comparison_row(const char* outcome, const PairedSample& sample) {
  const auto figure = [](double value) { return std::isnan(value) ? "none" : fmt::format("{:.5g}", value); };
  const Moments& relative = sample.relative_changes;
  return {outcome,
          std::to_string(sample.changes.count()),
          std::to_string(sample.rises),
          std::to_string(sample.falls),
          readable(sample.befores.mean()),
          readable(sample.changes.mean()),
          relative.count() == 0 ? "none" : fmt::format("{:+.1f}%", 100 * relative.mean()),
          figure(sample.t_statistic()),
          figure(sample.p_value())};
}

}  // namespace

Outcomes outcomes_of(const Record& record) {
  Outcomes outcomes;
  outcomes.fill(record.countries.empty() ? NAN : 0);
  outcomes[0] = record.result.total();
  for (const CountryOutcome& country : record.countries) {
    const Outcomes own{0,
                       country.emissions,
                       country.domestic_price / length(record.countries),
                       country.consumption,
                       std::max(0.0, country.exports - country.imports),
                       country.tax_revenue};
    add_scaled(outcomes, 1, own);
  }
  return outcomes;
}

Axis distinct_values(const Axis& axis) {
  std::map<std::pair<double, std::string>, std::string> ordered;
  for (const std::string& value : axis.values)
    ordered[{number_in(value).value_or(value == "null" ? infinity : -infinity), value}] = value;
  Axis distinct{axis.key, {}};
  for (const auto& entry : ordered) distinct.values.push_back(entry.second);
  return distinct;
}

KeyStudy::KeyStudy(Axis axis, std::vector<Axis> others)
    : axis_(std::move(axis)),
      others_(std::move(others)),
      values_a_bin_((axis_.values.size() + most_points - 1) / most_points),
      comparisons_(1 + 2 * others_.size()) {
  for (const std::string& value : axis_.values) positions_.emplace(value, positions_.size());
}

void KeyStudy::add(const Record& record, const Outcomes& outcomes) {
  const std::string value = value_in(record, axis_.key);
  const auto position = positions_.find(value);
  if (position == positions_.end()) return;
  if (axis_.values.size() == 2) pair_up(record, position->second, outcomes);
  const auto number = number_in(value);
  if (values_a_bin_ > 1 && !number) return;
  Bin& bin = bins_.at(others_.empty() ? 0 : side_in(record, others_[0]))[position->second / values_a_bin_];
  bin.values.add(number.value_or(0));
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    if (std::isfinite(outcomes[k])) bin.outcomes[k].add(outcomes[k]);
  }
}

void KeyStudy::pair_up(const Record& record, std::size_t position, const Outcomes& outcomes) {
  Fingerprint rest;
  rest.word(record.input);
  for (const Setting& setting : record.scenario) {
    if (setting.key != axis_.key && !is_note(setting.key)) rest.text(setting.key).text(setting.value);
  }
  auto& partners = unpaired_.at(1 - position);
  const auto partner = partners.find(rest.value());
  if (partner == partners.end()) {
    unpaired_.at(position).emplace(rest.value(), outcomes);
    return;
  }
  const Outcomes& before = position == 0 ? outcomes : partner->second;
  const Outcomes& after = position == 0 ? partner->second : outcomes;
  for (std::size_t group = 0; group <= others_.size(); ++group) {
    Comparison& comparison =
        comparisons_[group == 0 ? 0 : 2 * group - 1 + side_in(record, others_[group - 1])];
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
      if (std::isfinite(after[k] - before[k])) comparison[k].add(before[k], after[k]);
    }
  }
  partners.erase(partner);
}

std::string KeyStudy::charts() const {
  const auto is_number = [](const std::string& value) { return parse_number(value).has_value(); };
  const bool numeric =
      values_a_bin_ > 1 ||
      (axis_.values.size() > 2 && std::all_of(axis_.values.begin(), axis_.values.end(), is_number));
  std::string figures;
  for (std::size_t k = 0; k < outcome_names.size(); ++k) {
    LineChart chart{outcome_names[k], axis_.key, outcome_names[k], {}, false, {}};
    for (std::size_t v = 0; v < axis_.values.size() && !numeric; ++v)
      chart.categories.push_back(shown(axis_.values[v]));
    for (std::size_t side = 0; side < (others_.empty() ? 1U : 2U); ++side) {
      Line& line = chart.lines.emplace_back();
      if (!others_.empty()) line.name = others_[0].key + " = " + shown(others_[0].values[side]);
      for (const auto& [position, bin] : bins_.at(side)) {
        const Moments& sample = bin.outcomes[k];
        if (sample.count() == 0) continue;
        line.points.push_back({numeric ? bin.values.mean() : static_cast<double>(position), sample.mean(),
                               sample.range().lower, sample.range().upper});
      }
    }
    figures += draw(chart);
  }
  if (figures.empty()) return element("p", "No scenario has an equilibrium.");
  const std::string binned =
      values_a_bin_ > 1
          ? fmt::format(" Each point stands for up to {} neighbouring values of the key.", values_a_bin_)
          : "";
  return element("p",
                 "Points are means over the scenarios with an equilibrium; thin lines span their least and "
                 "greatest." +
                     binned) +
         html_grid(figures);
}

std::string KeyStudy::comparisons() const {
  std::string html = element("h3", fmt::format("Paired comparison: {} from {} to {}", axis_.key,
                                               shown(axis_.values[0]), shown(axis_.values[1])));
  if (comparisons_[0][0].changes.count() == 0)
    return html + element("p", "No two scenarios with an equilibrium differ in this key alone.");
  html += element("p",
                  "Each pair differs in this key alone, and both have an equilibrium. The t-test is paired "
                  "and two-sided.");
  for (std::size_t c = 0; c < comparisons_.size(); ++c) {
    Cells table{
        {"Outcome", "Pairs", "Rise", "Fall", "Mean before", "Mean change", "Mean relative change", "t", "p"}};
    for (std::size_t k = 0; k < outcome_names.size(); ++k) {
      if (comparisons_[c][k].changes.count() > 0)
        table.push_back(comparison_row(outcome_names[k], comparisons_[c][k]));
    }
    if (table.size() == 1) continue;
    const Axis* other = c == 0 ? nullptr : &others_[(c - 1) / 2];
    html += html_details(
        other == nullptr ? "All pairs" : "Where " + other->key + " = " + shown(other->values[(c - 1) % 2]),
        html_table(table), true);
  }
  return html;
}

std::string KeyStudy::html() const {
  return element("h2", "Outcomes against " + axis_.key) + charts() +
         (axis_.values.size() == 2 ? comparisons() : "");
}

}  // namespace nasp
