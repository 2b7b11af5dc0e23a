#include "io/report/sweep_outcomes.hpp"

#include <map>

#include "io/report/drawing.hpp"
#include "io/report/statistics.hpp"

namespace nasp {

SweepOutcomes::SweepOutcomes(const RunHeader& header, const ReportOptions& options)
    : keys(sweep_keys(header, options.treatment)), chosen_(!options.plots.empty()) {
  for (const std::string& path : options.plots) plots.push_back({Plot(path), {}});
}

void SweepOutcomes::add_plots(const Record& record) {
  for (const Plot& plot : default_plots(record)) {
    const auto is_same = [&](const PlottedSeries& known) { return known.plot.path() == plot.path(); };
    if (std::none_of(plots.begin(), plots.end(), is_same)) plots.push_back({plot, {}});
  }
}

void SweepOutcomes::add(const Record& record) {
  indices.push_back(record.index);
  if (record.result.status != Status::equilibrium) return;
  if (equilibria_++ == 0) units = record.units;
  if (units != record.units) units.clear();
  if (auto& example = examples_.at(record.countries.empty() ? 0 : 1); !example) {
    example = record;
    if (!chosen_) add_plots(record);
  }
  for (auto& [plot, all, is_cut] : plots) {
    if (all.empty()) plot.suit(record);
    for (const Outcome& outcome : outcomes_in(record, plot)) {
      auto series =
          std::find_if(all.begin(), all.end(), [&](const Series& one) { return one.label == outcome.label; });
      if (series == all.end() && all.size() == (chosen_ ? 48U : 12U)) {
        is_cut = true;
        continue;
      }
      if (series == all.end()) series = all.insert(series, {outcome.subject, outcome.label, all.size(), {}});
      series->values.resize(indices.size(), NAN);
      series->values.back() = outcome.value;
    }
  }
}

void SweepOutcomes::finish() {
  const auto& example = examples_[1] ? examples_[1] : examples_[0];
  for (PlottedSeries& plotted : plots) {
    if (chosen_ && plotted.series.empty() && example) refuse_plot(plotted.plot, *example);
    for (Series& series : plotted.series) series.values.resize(indices.size(), NAN);
    if (chosen_) continue;
    // Names that few files share say nothing about a sample of files.
    const bool is_sample = !keys.empty() && keys[0].role == KeyRole::sample && !plotted.plot.place.empty();
    std::erase_if(plotted.series, [&](const Series& series) {
      const int count = length(finite_values(series.values));
      if (count == 0 || (is_sample && 10 * std::int64_t{count} < 9 * equilibria_)) return true;
      const bool is_zero = std::all_of(series.values.begin(), series.values.end(), is_blank);
      if (is_zero) zeros.push_back(series.label);
      return is_zero;
    });
    const auto changes = [](const Series& series) { return varies(range_of(series.values)); };
    const auto is_constant = [&](const Series& series) {
      // Leakage has no value where a leader cuts nothing.
      return !changes(series) &&
             (plotted.plot.figure != "leakage" || length(finite_values(series.values)) == equilibria_);
    };
    std::ranges::copy_if(plotted.series, std::back_inserter(constants), is_constant);
    if (std::ranges::all_of(plotted.series, is_constant)) plotted.series.clear();
  }
  std::erase_if(plots, [](const PlottedSeries& plotted) { return plotted.series.empty(); });
}

Groups SweepOutcomes::groups(const SweepKey* except, bool shaded) const {
  std::vector<const SweepKey*> parting;
  for (const SweepKey& key : keys) {
    const bool names_the_row =
        key.role == KeyRole::rows && except != nullptr && except->role == KeyRole::column;
    if (key.is_chosen() && &key != except && !names_the_row) parting.push_back(&key);
  }
  const auto values_at = [&](std::int64_t index) {
    std::vector<int> values;
    values.reserve(parting.size());
    for (const SweepKey* key : parting) values.push_back(key->at(index));
    return values;
  };
  const bool has_order = parting.size() == 1 && parting[0]->role == KeyRole::grid;
  const std::size_t most = shaded && has_order ? 25 : chart_colours;
  std::map<std::vector<int>, int> numbers;
  for (const std::int64_t index : indices) {
    numbers.emplace(values_at(index), 0);
    if (numbers.size() > most) return {{""}, std::vector<int>(indices.size()), true};
  }
  Groups groups;
  for (auto& [values, number] : numbers) {
    number = length(groups.names);
    std::string& name = groups.names.emplace_back();
    for (std::size_t k = 0; k < parting.size(); ++k) {
      name += (k == 0 ? "" : ", ") + (parting[k]->role == KeyRole::grid ? parting[k]->name + " = " : "") +
              parting[k]->labels[values[k]];
    }
  }
  for (const std::int64_t index : indices) groups.of.push_back(numbers.at(values_at(index)));
  return groups;
}

int SweepOutcomes::samples() const {
  const auto has = [&](KeyRole role) {
    return std::any_of(keys.begin(), keys.end(), [&](const SweepKey& key) { return key.role == role; }) ? 1
                                                                                                        : 0;
  };
  return has(KeyRole::draw) + has(KeyRole::sample);
}

}  // namespace nasp
